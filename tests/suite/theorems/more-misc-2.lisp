; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun$ tmap (f x) (if (atom x) (apply$ f (list x)) (cons (tmap f (car x)) (tmap f (cdr x)))))
(defun$ tfold (f x) (if (atom x) x (apply$ f (list (tfold f (car x)) (tfold f (cdr x))))))
(defun$ fr (f xs z) (if (endp xs) z (apply$ f (list (car xs) (fr f (cdr xs) z)))))
(defun$ unfold (f n x) (if (zp n) nil (cons x (unfold f (- n 1) (apply$ f (list x))))))
(defun leaves (x) (if (atom x) (list x) (append (leaves (car x)) (leaves (cdr x)))))
(defun$ ack (m n) (declare (xargs :measure (make-ord 1 (+ 1 (nfix m)) (nfix n)))) (cond ((zp m) (+ 1 (nfix n))) ((zp n) (ack (- m 1) 1)) (t (ack (- m 1) (ack m (- n 1))))))
(mutual-recursion (defun evn (n) (if (zp n) t (od (- n 1)))) (defun od (n) (if (zp n) nil (evn (- n 1)))))
(defun$ fib (n) (cond ((zp n) 0) ((equal n 1) 1) (t (+ (fib (- n 1)) (fib (- n 2))))))
(defun$ binom (n k) (cond ((zp k) 1) ((zp n) 0) (t (+ (binom (- n 1) (- k 1)) (binom (- n 1) k)))))
(defun subst1 (a b x) (cond ((equal x b) a) ((atom x) x) (t (cons (subst1 a b (car x)) (subst1 a b (cdr x))))))
(defun subseqp (a b) (cond ((endp a) t) ((endp b) nil) ((equal (car a) (car b)) (subseqp (cdr a) (cdr b))) (t (subseqp a (cdr b)))))
(defun nnf (f s) (cond ((atom f) (if s f (list 'not f))) ((equal (car f) 'not) (nnf (cadr f) (not s))) ((equal (car f) 'and) (list (if s 'and 'or) (nnf (cadr f) s) (nnf (caddr f) s))) (t (list (if s 'or 'and) (nnf (cadr f) s) (nnf (caddr f) s)))))
(defun truth (f a) (cond ((atom f) (if (member-equal f a) t nil)) ((equal (car f) 'not) (not (truth (cadr f) a))) ((equal (car f) 'and) (and (truth (cadr f) a) (truth (caddr f) a))) (t (or (truth (cadr f) a) (truth (caddr f) a)))))
(defthm tfold-sum
  (equal (fix (tfold 'binary-+ x)) (loop$ for l in (leaves x) sum l))
  :rule-classes nil)
(defthm tmap-twice
  (equal (tmap (lambda$ (x) (+ x 1)) (tmap (lambda$ (x) (* x 2)) tr)) (tmap (lambda$ (x) (+ 1 x x)) tr))
  :rule-classes nil)
(defthm fr-fusion
  (equal (* 2 (fr 'binary-+ xs 0)) (fr (lambda$ (x a) (+ x x a)) xs 0))
  :rule-classes nil)
(defthm fr-snoc
  (equal (fr (lambda$ (x a) (append a (list x))) xs nil) (revappend xs nil))
  :rule-classes nil)
(defthm unfold-range
  (implies (and (integerp a) (natp n)) (equal (unfold (lambda$ (x) (+ x 1)) n a) (from-to-by a (+ a n -1) 1)))
  :rule-classes nil)
(defthm unfold-map
  (equal (collect$ f (unfold f n x)) (unfold f n (apply$ f (list x))))
  :rule-classes nil)
(defthm ack-grows
  (implies (natp n) (< n (ack m n)))
  :rule-classes nil)
(defthm ack-two
  (implies (natp n) (equal (ack 2 n) (+ 3 (* 2 n))))
  :rule-classes nil)
(defthm evn-is-right
  (implies (natp n) (equal (evn n) (evenp n)))
  :rule-classes nil)
(defthm cassini
  (implies (posp n) (equal (- (* (fib (- n 1)) (fib (+ n 1))) (* (fib n) (fib n))) (expt -1 n)))
  :rule-classes nil)
(defthm fib-odd-sum
  (implies (and (warrant fib) (natp n)) (equal (loop$ for i from 1 to n sum (fib (- (* 2 i) 1))) (fib (* 2 n))))
  :rule-classes nil)
(defthm fib-third-even
  (implies (natp n) (evenp (fib (* 3 n))))
  :rule-classes nil)
(defthm hockey
  (implies (and (warrant binom) (natp n) (natp k)) (equal (loop$ for i from 0 to n sum (binom i k)) (binom (+ n 1) (+ k 1))))
  :rule-classes nil)
(defthm subst-absent
  (implies (and (atom b) (not (member-equal b (leaves x)))) (equal (subst1 a b x) x))
  :rule-classes nil)
(defthm subseq-when
  (subseqp (when$ f xs) xs)
  :rule-classes nil)
(defthm subseq-trans
  (implies (and (subseqp a b) (subseqp b c)) (subseqp a c))
  :rule-classes nil)
(defthm nnf-ok
  (equal (truth (nnf f t) a) (truth f a))
  :rule-classes nil)
(defthm ash-sum
  (implies (nat-listp xs) (equal (loop$ for x in xs sum (ash x -1)) (loop$ for x in xs sum (floor x 2))))
  :rule-classes nil)
(defthm logand-one
  (implies (integer-listp xs) (equal (loop$ for x in xs sum (logand x 1)) (loop$ for x in xs when (oddp x) sum 1)))
  :rule-classes nil)
(defthm upcase-len
  (implies (stringp s) (equal (length (coerce (loop$ for c in (coerce s 'list) collect (char-upcase c)) 'string)) (length s)))
  :rule-classes nil)
(defthm max-min
  (implies (rational-listp xs) (equal (loop$ for x in xs sum (abs x)) (loop$ for x in xs sum (- (max x 0) (min x 0)))))
  :rule-classes nil)
