; The built-in books, as people use them. Every form must be accepted.
(include-book "std/util/top" :dir :system)
(include-book "std/util/deflist" :dir :system)
(include-book "tools/flag" :dir :system)
(include-book "std/testing/top" :dir :system)
(include-book "ordinals/lexicographic-ordering" :dir :system)
(include-book "scion/loop" :dir :system)

(def-b*-binder doubled :body `(b* ((,(car args) (* 2 ,(car forms)))) ,rest-expr))
(assert-equal (b* (((mv a ?b) (mv 1 2)) ((cons c (list d e)) '(3 4 5)) ((doubled f) 3) ((when (< 9 a)) :large)
                   ((unless c) :none) (- (cw "")))
                (list a c d e f))
              '(1 3 4 5 6))

(define scale ((x integerp) &key ((by integerp) '2))
  :returns (y integerp :rule-classes :type-prescription)
  (* (ifix x) (ifix by))
  ///
  (defret scale-by-one (implies (and (integerp x) (equal by 1)) (equal y x))))
(assert-equal (list (scale 3) (scale 3 :by 5)) '(6 15))
(must-fail (scale 'a))

(defines walk
  (define count-tree (x) :returns (n natp) (if (atom x) 1 (count-forest (cdr x))))
  (define count-forest (x) :returns (n natp) (if (atom x) 0 (+ (nfix (count-tree (car x))) (nfix (count-forest (cdr x)))))))
(defruled count-of-an-atom (implies (atom x) (equal (count-tree x) 1)) :enable count-tree)

(mutual-recursion
 (defun copy (x) (if (atom x) x (cons (car x) (copy-all (cdr x)))))
 (defun copy-all (x) (if (atom x) x (cons (copy (car x)) (copy-all (cdr x))))))
(flag::make-flag copy-flag copy)
(defthm-copy-flag
  (defthm copy-is-same (equal (copy x) x) :flag copy)
  (defthm copy-all-is-same (equal (copy-all x) x) :flag copy-all))

(std::deflist bit-list-p (x) (bitp x))
(thm (implies (and (bit-list-p a) (bit-list-p b)) (bit-list-p (append a b))))

(defun descend (i j)
  (declare (xargs :measure (llist i j) :well-founded-relation l<))
  (cond ((zp i) 0) ((zp j) (descend (- i 1) 9)) (t (descend i (- j 1)))))

(assert-equal (list (loop$ for x in '(3 9 2) maximize x) (loop$ for x in '(3 9 2) minimize x)
                    (loop$ for i from 0 below 5 unless (evenp i) count t) (loop$ for i from 5 downto 1 by 2 collect i)
                    (loop$ for x in '(a b c) by #'cddr collect x))
              '(9 2 2 (5 3 1) (a c)))
(thm (<= (loop$ for x in xs count (natp x)) (len xs)))

; These would never end if they took the time that their definitions do.
(defun fib (n) (declare (xargs :guard (natp n))) (if (zp n) 0 (if (= n 1) 1 (+ (fib (- n 1)) (fib (- n 2))))))
(memoize 'fib)
(assert-equal (fib 90) 2880067194370816120)
(defun number-cells (i cells) (if (zp i) cells (number-cells (- i 1) (aset1 'cells cells i (+ 1 (ifix (aref1 'cells cells (+ i 1))))))))
(assert-equal (aref1 'cells (number-cells 100000 (compress1 'cells '((:header :dimensions (100002) :maximum-length 200000 :default 0)))) 1)
              100000)
(defun tally (i table) (if (zp i) table (tally (- i 1) (hons-acons (list i) (+ 1 (ifix (cdr (hons-get (list (* 2 i)) table)))) table))))
(assert-equal (cdr (hons-get '(1) (tally 200000 nil))) 18)
