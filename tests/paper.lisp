; The formulas of "Iteration in ACL2" (Kaufmann and Moore, 2020), in order. Every form must be accepted.

(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)

; Section 1

(assert-event (equal (loop$ for x in '(1 2 3 4) sum (* x x)) 30))
(assert-event (equal (sum$ '(lambda (x) (binary-* x x)) '(1 2 3 4)) 30))
(assert-event (equal (loop$ for i from 0 to 1000000 by 5 until (> i 30) when (evenp i) collect (* i i))
                     '(0 100 400 900)))
(assert-event (equal (collect$ '(lambda (i) (binary-* i i))
                               (when$ '(lambda (i) (evenp i))
                                      (until$ '(lambda (i) (< '30 i)) (from-to-by '0 '1000000 '5))))
                     '(0 100 400 900)))
(defun f1 ()
  (declare (xargs :guard t))
  (loop$ for i of-type integer from 0 to 1000000 by 5 until (> i 30) when (evenp i) collect (* i i)))
(assert-event (equal (f1) '(0 100 400 900)))
(thm (equal (sum$ fn lst) (if (endp lst) 0 (+ (apply$ fn (list (car lst))) (sum$ fn (cdr lst))))))

; Section 3

(defun$ square (n)
  (declare (xargs :guard (integerp n)))
  (* n n))
(thm (implies (force (apply$-warrant-square)) (equal (apply$ 'square args) (square (car args)))))
(defun f2 (lower upper)
  (declare (xargs :guard (and (integerp lower) (integerp upper))))
  (loop$ for i of-type integer from lower to upper collect (square i)))
(assert-event (equal (f2 3 5) '(9 16 25)))
(thm (implies (warrant square) (equal (f2 3 5) '(9 16 25))))
(thm (implies (and (natp k1) (natp k2) (natp k3) (<= k1 k2) (<= k2 k3) (warrant square))
              (member (* k2 k2) (f2 k1 k3))))

(defun f2-of-primitives (lower upper)
  (declare (xargs :guard (and (integerp lower) (integerp upper))))
  (loop$ for i of-type integer from lower to upper collect (* i i)))
(thm (equal (f2-of-primitives 3 5) '(9 16 25)))
(thm (implies (and (natp k1) (natp k2) (natp k3) (<= k1 k2) (<= k2 k3))
              (member (* k2 k2) (f2-of-primitives k1 k3))))

; Section 4

(defun sum-squares (lst) (loop$ for x in lst sum (* x x)))
(thm (equal (sum-squares lst) (sum$ (lambda$ (x) (* x x)) lst)))
(defun g (m n lst1 lst2) (loop$ for x1 in lst1 as x2 in lst2 sum (* m n x1 x2)))
(assert-event (equal (loop$-as '((1 2 3 4 a b c) (5 6 7 8))) '((1 5) (2 6) (3 7) (4 8))))
(thm (equal (g m n lst1 lst2)
            (sum$+ (lambda$ (loop$-gvars loop$-ivars)
                            (let ((m (car loop$-gvars))
                                  (n (car (cdr loop$-gvars)))
                                  (x1 (car loop$-ivars))
                                  (x2 (car (cdr loop$-ivars))))
                              (* m n x1 x2)))
                   (list m n)
                   (loop$-as (list lst1 lst2)))))
(thm (equal (sum$+ fn globals lst)
            (if (endp lst) 0 (+ (apply$ fn (list globals (car lst))) (sum$+ fn globals (cdr lst))))))
(thm (equal (when$ fn lst)
            (cond ((endp lst) nil)
                  ((apply$ fn (list (car lst))) (cons (car lst) (when$ fn (cdr lst))))
                  (t (when$ fn (cdr lst))))))
(thm (equal (when$+ fn globals lst)
            (cond ((endp lst) nil)
                  ((apply$ fn (list globals (car lst))) (cons (car lst) (when$+ fn globals (cdr lst))))
                  (t (when$+ fn globals (cdr lst))))))
(thm (equal (loop$ for x in '(a b c) collect (mv x x)) '((a a) (b b) (c c))))
(must-fail (defun two-values () (loop$ for x in '(a b c) collect (mv x x))))

; Section 5

(thm (equal (sum-squares (reverse x)) (sum-squares x)))
(defthm sum$-revappend (equal (sum$ fn (revappend x y)) (+ (sum$ fn x) (sum$ fn y))))
(defun sum-cubes (lst) (loop$ for x in lst sum (* x x x)))
(thm (equal (sum-cubes (reverse x)) (sum-cubes x)))
(thm (equal (sum-squares '(1 2 3 4)) 30))

; Section 6, with a shorter list for the timings

(assert-event (equal (loop$ for i from 1 to 5 collect (* i i)) '(1 4 9 16 25)))
(assert-event (equal (loop$ for i from 1 to 5 collect (square i)) '(1 4 9 16 25)))
(assert-event (equal (f2 1 5) '(1 4 9 16 25)))
(thm (implies (and (integerp lower) (integerp upper) (apply$-warrant-square)
                   (member-equal newv (from-to-by lower upper 1)))
              (integerp newv)))
(defun sum-squares-2 (lower upper)
  (declare (xargs :guard (and (integerp lower) (integerp upper))))
  (loop$ for i of-type integer from lower to upper sum (square i)))
(defun sum-squares-3 (lower upper)
  (declare (xargs :guard (and (integerp lower) (integerp upper))))
  (loop$ for i from lower to upper sum :guard (integerp i) (square i)))
(thm (implies (warrant square) (equal (sum-squares-2 1 4) 30)))
(thm (implies (warrant square) (equal (sum-squares-2 1 4) 30))
     :hints (("Goal" :in-theory (disable sum-squares-2))))

(defun$ double (n)
  (declare (xargs :guard (integerp n)))
  (+ n n))
(defun sum-doubles (lst)
  (declare (xargs :guard (and (integer-listp lst) (warrant double)) :verify-guards nil))
  (loop$ for x of-type integer in lst sum (double x)))
(make-event `(defconst *m* ',(loop$ for i from 1 to 1000 collect i)))
(assert-event (equal (time$ (loop$ for i of-type integer in *m* sum (double i))) 1001000))
(assert-event (equal (time$ (sum-doubles *m*)) 1001000))
(verify-guards sum-doubles)
(assert-event (equal (time$ (sum-doubles *m*)) 1001000))

; Section 7

(assert-event (equal (loop$ for i from 1 to 10000000 sum i) 50000005000000))
(thm (not (equal '(lambda (x) (square x)) '(lambda (y) (square y)))))
(thm (implies (warrant square)
              (equal (collect$ '(lambda (x) (square x)) l) (collect$ '(lambda (y) (square y)) l))))
