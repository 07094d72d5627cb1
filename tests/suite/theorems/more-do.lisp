; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun pw (b n) (if (zp n) 1 (* b (pw b (- n 1)))))
(defun tri (n) (if (zp n) 0 (+ n (tri (- n 1)))))
(defun digit-sum (n) (declare (xargs :measure (nfix n))) (if (zp n) 0 (+ (mod n 10) (digit-sum (floor n 10)))))
(defun do-power (b n) (loop$ with k = n with acc = 1 do (if (zp k) (return acc) (progn (setq acc (* acc b)) (setq k (- k 1))))))
(defun do-up (n) (loop$ with i = 1 with s = 0 do :measure (nfix (- (+ 1 n) i)) (if (> i n) (return s) (progn (setq s (+ s i)) (setq i (+ i 1))))))
(defun do-count (e xs) (loop$ with r = xs with c = 0 do (cond ((endp r) (return c)) ((equal (car r) e) (progn (setq c (+ c 1)) (setq r (cdr r)))) (t (setq r (cdr r))))))
(defun do-member (e xs) (loop$ with r = xs do (cond ((endp r) (return nil)) ((equal (car r) e) (return r)) (t (setq r (cdr r))))))
(defun do-index (e xs) (loop$ with r = xs with i = 0 do (cond ((endp r) (return nil)) ((equal (car r) e) (return i)) (t (progn (setq i (+ i 1)) (setq r (cdr r)))))))
(defun do-min (xs) (loop$ with r = (cdr xs) with m = (car xs) do (if (endp r) (return m) (progn (setq m (min m (car r))) (setq r (cdr r))))))
(defun do-drop (n xs) (loop$ with k = n with r = xs do :measure (nfix k) (if (zp k) (return r) (progn (setq r (cdr r)) (setq k (- k 1))))))
(defun do-take (n xs) (loop$ with k = n with r = xs with acc = nil do :measure (nfix k) (if (zp k) (return (reverse acc)) (progn (setq acc (cons (car r) acc)) (setq r (cdr r)) (setq k (- k 1))))))
(defun do-digits (n) (loop$ with k = n with s = 0 do :measure (nfix k) (if (zp k) (return s) (progn (setq s (+ s (mod k 10))) (setq k (floor k 10))))))
(defun do-mult (a b) (loop$ with k = a with s = 0 do (if (zp k) (return s) (progn (setq s (+ s b)) (setq k (- k 1))))))
(defun do-dot (xs ys) (loop$ with a = xs with b = ys with s = 0 do :measure (len a) (if (or (endp a) (endp b)) (return s) (progn (setq s (+ s (* (car a) (car b)))) (setq a (cdr a)) (setq b (cdr b))))))
(defun do-split (xs) (loop$ with r = xs with p = nil with q = nil do (cond ((endp r) (return (cons p q))) ((< (car r) 0) (progn (setq p (cons (car r) p)) (setq r (cdr r)))) (t (progn (setq q (cons (car r) q)) (setq r (cdr r)))))))
(defun do-iota (n) (loop$ with k = n with acc = nil do (if (zp k) (return acc) (progn (setq acc (cons k acc)) (setq k (- k 1))))))
(defun do-horner (cs x) (loop$ with r = cs with v = 0 do (if (endp r) (return v) (progn (setq v (+ (* v x) (car r))) (setq r (cdr r))))))
(defun poly (cs x) (if (endp cs) 0 (+ (car cs) (* x (poly (cdr cs) x)))))
(defun do-fast (b n) (loop$ with x = b with k = n with acc = 1 do :measure (nfix k) (cond ((zp k) (return acc)) ((evenp k) (progn (setq x (* x x)) (setq k (floor k 2)))) (t (progn (setq acc (* acc x)) (setq k (- k 1)))))))
(defun do-isqrt (n) (loop$ with r = 0 do :measure (nfix (- n r)) (if (< n (* (+ r 1) (+ r 1))) (return r) (setq r (+ r 1)))))
(defun do-mean (xs) (loop$ with r = xs with s = 0 with n = 0 do (if (endp r) (return (list s n)) (progn (setq s (+ s (car r))) (setq n (+ n 1)) (setq r (cdr r))))))
(defthm power
  (equal (do-power b n) (pw b n))
  :rule-classes nil)
(defthm power-expt
  (implies (and (natp n) (rationalp b)) (equal (do-power b n) (expt b n)))
  :rule-classes nil)
(defthm up-tri
  (implies (natp n) (equal (do-up n) (tri n)))
  :rule-classes nil)
(defthm up-for
  (implies (natp n) (equal (do-up n) (loop$ for i from 1 to n sum i)))
  :rule-classes nil)
(defthm count-for
  (equal (do-count e xs) (loop$ for x in xs when (equal x e) sum 1))
  :rule-classes nil)
(defthm count-append
  (equal (do-count e (append xs ys)) (+ (do-count e xs) (do-count e ys)))
  :rule-classes nil)
(defthm member-is-right
  (equal (do-member e xs) (member-equal e xs))
  :rule-classes nil)
(defthm index-nth
  (implies (member-equal e xs) (equal (nth (do-index e xs) xs) e))
  :rule-classes nil)
(defthm index-bound
  (implies (do-index e xs) (< (do-index e xs) (len xs)))
  :rule-classes nil)
(defthm min-member
  (implies (consp xs) (member-equal (do-min xs) xs))
  :rule-classes nil)
(defthm min-lower
  (implies (rational-listp xs) (let ((m (do-min xs))) (loop$ for x in xs always (<= m x))))
  :rule-classes nil)
(defthm drop
  (equal (do-drop n xs) (nthcdr n xs))
  :rule-classes nil)
(defthm take-is-right
  (equal (do-take n xs) (take n xs))
  :rule-classes nil)
(defthm digits
  (equal (do-digits n) (digit-sum n))
  :rule-classes nil)
(defthm mult
  (implies (and (natp a) (integerp b)) (equal (do-mult a b) (* a b)))
  :rule-classes nil)
(defthm dot
  (equal (do-dot xs ys) (loop$ for x in xs as y in ys sum (* x y)))
  :rule-classes nil)
(defthm split-len
  (equal (+ (len (car (do-split xs))) (len (cdr (do-split xs)))) (len xs))
  :rule-classes nil)
(defthm split-neg
  (loop$ for x in (car (do-split xs)) always (< x 0))
  :rule-classes nil)
(defthm iota
  (implies (natp n) (equal (do-iota n) (loop$ for i from 1 to n collect i)))
  :rule-classes nil)
(defthm horner
  (implies (true-listp cs) (equal (do-horner cs x) (poly (reverse cs) x)))
  :rule-classes nil)
(defthm fast
  (implies (and (natp n) (rationalp b)) (equal (do-fast b n) (expt b n)))
  :rule-classes nil)
(defthm isqrt
  (implies (natp n) (and (<= (* (do-isqrt n) (do-isqrt n)) n) (< n (* (+ 1 (do-isqrt n)) (+ 1 (do-isqrt n))))))
  :rule-classes nil)
(defthm mean
  (equal (do-mean xs) (list (loop$ for x in xs sum x) (len xs)))
  :rule-classes nil)
