; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun rv (x) (if (endp x) nil (append (rv (cdr x)) (list (car x)))))
(defun mirror (x) (if (atom x) x (cons (mirror (cdr x)) (mirror (car x)))))
(defun leaves (x) (if (atom x) (list x) (append (leaves (car x)) (leaves (cdr x)))))
(defun height (x) (if (atom x) 0 (+ 1 (max (height (car x)) (height (cdr x))))))
(defun insert (e x) (cond ((endp x) (list e)) ((<= e (car x)) (cons e x)) (t (cons (car x) (insert e (cdr x))))))
(defun isort (x) (if (endp x) nil (insert (car x) (isort (cdr x)))))
(defun occ (e x) (cond ((endp x) 0) ((equal e (car x)) (+ 1 (occ e (cdr x)))) (t (occ e (cdr x)))))
(defun perm (x y) (if (endp x) (endp y) (and (member-equal (car x) y) (perm (cdr x) (remove1-equal (car x) y)))))
(defun tins (e tr) (cond ((atom tr) (list e nil nil)) ((< e (car tr)) (list (car tr) (tins e (cadr tr)) (caddr tr))) (t (list (car tr) (cadr tr) (tins e (caddr tr))))))
(defun walk (tr) (if (atom tr) nil (append (walk (cadr tr)) (cons (car tr) (walk (caddr tr))))))
(defun build (x) (if (endp x) nil (tins (car x) (build (cdr x)))))
(defun bits (n) (declare (xargs :measure (nfix n))) (if (zp n) nil (cons (mod n 2) (bits (floor n 2)))))
(defun unbits (b) (if (endp b) 0 (+ (car b) (* 2 (unbits (cdr b))))))
(defun incr (b) (cond ((endp b) '(1)) ((equal (car b) 0) (cons 1 (cdr b))) (t (cons 0 (incr (cdr b))))))
(defun bitsp (b) (or (endp b) (and (bitp (car b)) (bitsp (cdr b)))))
(defun fib (n) (cond ((zp n) 0) ((equal n 1) 1) (t (+ (fib (- n 1)) (fib (- n 2))))))
(defun subsets (x) (if (endp x) '(nil) (append (subsets (cdr x)) (loop$ for s in (subsets (cdr x)) collect (cons (car x) s)))))
(defun evl (e a) (cond ((symbolp e) (fix (cdr (assoc-equal e a)))) ((atom e) (fix e)) ((equal (car e) '+) (+ (evl (cadr e) a) (evl (caddr e) a))) (t (* (evl (cadr e) a) (evl (caddr e) a)))))
(defun simp (e) (if (atom e) e (let ((l (simp (cadr e))) (r (simp (caddr e)))) (cond ((and (equal (car e) '+) (equal l 0)) r) ((and (not (equal (car e) '+)) (equal l 1)) r) (t (list (car e) l r))))))
(defun hanoi (n a b c) (if (zp n) nil (append (hanoi (- n 1) a c b) (cons (cons a b) (hanoi (- n 1) c b a)))))
(defun choose (n k) (cond ((zp k) 1) ((zp n) 0) (t (+ (choose (- n 1) (- k 1)) (choose (- n 1) k)))))
(defun cmp (e c) (if (atom e) (cons (list 'push e) c) (cmp (car e) (cmp (cdr e) (cons '(add) c)))))
(defun exec (c s) (cond ((endp c) s) ((equal (caar c) 'push) (exec (cdr c) (cons (cadar c) s))) (t (exec (cdr c) (cons (+ (cadr s) (car s)) (cddr s))))))
(defun val (e) (if (atom e) e (+ (val (car e)) (val (cdr e)))))
(defun mrg (a b) (declare (xargs :measure (+ (len a) (len b)))) (cond ((endp a) b) ((endp b) a) ((<= (car a) (car b)) (cons (car a) (mrg (cdr a) b))) (t (cons (car b) (mrg a (cdr b))))))
(defthm leaves-mirror
  (equal (leaves (mirror x)) (rv (leaves x)))
  :rule-classes nil)
(defthm leaves-height
  (<= (len (leaves x)) (expt 2 (height x)))
  :rule-classes nil)
(defthm isort-idem
  (equal (isort (isort x)) (isort x))
  :rule-classes nil)
(defthm isort-perm
  (perm x (isort x))
  :rule-classes nil)
(defthm perm-occ
  (implies (perm x y) (equal (occ e x) (occ e y)))
  :rule-classes nil)
(defthm perm-sym
  (implies (perm x y) (perm y x))
  :rule-classes nil)
(defthm tree-occ
  (equal (occ e (walk (build x))) (occ e x))
  :rule-classes nil)
(defthm bits-round
  (implies (natp n) (equal (unbits (bits n)) n))
  :rule-classes nil)
(defthm incr-adds
  (implies (bitsp b) (equal (unbits (incr b)) (+ 1 (unbits b))))
  :rule-classes nil)
(defthm fib-add
  (implies (and (natp m) (natp n)) (equal (fib (+ m n 1)) (+ (* (fib m) (fib n)) (* (fib (+ m 1)) (fib (+ n 1))))))
  :rule-classes nil)
(defthm fib-bound
  (implies (natp n) (< (fib n) (expt 2 n)))
  :rule-classes nil)
(defthm subsets-len
  (equal (len (subsets x)) (expt 2 (len x)))
  :rule-classes nil)
(defthm simp-ok
  (equal (evl (simp e) a) (evl e a))
  :rule-classes nil)
(defthm hanoi-len
  (implies (natp n) (equal (len (hanoi n a b c)) (- (expt 2 n) 1)))
  :rule-classes nil)
(defthm choose-diag
  (implies (natp n) (equal (choose n n) 1))
  :rule-classes nil)
(defthm comp-ok
  (equal (exec (cmp e nil) nil) (list (val e)))
  :rule-classes nil)
(defthm nth-rv
  (implies (and (natp n) (< n (len x))) (equal (nth n (rv x)) (nth (- (len x) (+ n 1)) x)))
  :rule-classes nil)
(defthm mrg-isort
  (implies (and (rational-listp a) (rational-listp b)) (equal (mrg (isort a) (isort b)) (isort (append a b))))
  :rule-classes nil)
