; Model-written theorems about arithmetic and list algorithms written as DO loops.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun do-power (b n)
  (loop$ with k = n with acc = 1 do (if (zp k) (return acc) (progn (setq acc (* acc b)) (setq k (- k 1))))))
(defun do-min (xs)
  (loop$ with rest = (cdr xs)
         with best = (car xs)
         do (cond ((endp rest) (return best))
                  ((< (car rest) best) (progn (setq best (car rest)) (setq rest (cdr rest))))
                  (t (setq rest (cdr rest))))))
(defun do-index (a xs)
  (loop$ with rest = xs
         with i = 0
         do (cond ((endp rest) (return nil))
                  ((equal (car rest) a) (return i))
                  (t (progn (setq i (+ i 1)) (setq rest (cdr rest)))))))
(defun do-isqrt (n)
  (loop$ with r = 0
         do :measure (nfix (- n (* r r)))
         (if (and (natp n) (natp r) (<= (* (+ r 1) (+ r 1)) n)) (setq r (+ r 1)) (return r))))
(defun do-mult (a b)
  (loop$ with x = a
         with y = b
         with acc = 0
         do :measure (nfix y)
         (cond ((zp y) (return acc))
               ((evenp y) (progn (setq x (* 2 x)) (setq y (/ y 2))))
               (t (progn (setq acc (+ acc x)) (setq y (- y 1)))))))
(defun do-upsum (n)
  (loop$ with i = 1
         with s = 0
         do :measure (nfix (- (+ n 1) i)) (if (> i n) (return s) (progn (setq s (+ s i)) (setq i (+ i 1))))))
(defun do-iota (n)
  (loop$ with k = n with acc = nil do (if (zp k) (return acc) (progn (setq acc (cons k acc)) (setq k (- k 1))))))
(defun do-split (xs)
  (loop$ with rest = xs
         with a = nil
         with b = nil
         do (cond ((endp rest) (return (cons a b)))
                  ((< (car rest) 0) (progn (setq a (cons (car rest) a)) (setq rest (cdr rest))))
                  (t (progn (setq b (cons (car rest) b)) (setq rest (cdr rest)))))))
(defun do-digits (n)
  (loop$ with k = n
         with acc = nil
         do :measure (nfix k) (if (zp k)
                                  (return acc)
                                  (progn (setq acc (cons (mod k 10) acc)) (setq k (floor k 10))))))
(defun do-undigits (ds)
  (loop$ with rest = ds
         with v = 0
         do (if (endp rest) (return v) (progn (setq v (+ (* 10 v) (car rest))) (setq rest (cdr rest))))))
(defun do-dot (us vs)
  (loop$ with a = us
         with b = vs
         with s = 0
         do :measure (len a)
         (if (or (endp a) (endp b))
             (return s)
             (progn (setq s (+ s (* (car a) (car b)))) (setq a (cdr a)) (setq b (cdr b))))))
(defun do-take (n xs)
  (loop$ with k = n
         with rest = xs
         with acc = nil
         do :measure (nfix k)
         (if (zp k) (loop-finish) (progn (setq acc (cons (car rest) acc)) (setq rest (cdr rest)) (setq k (- k 1))))
         finally (return (reverse acc))))
(defun do-log (n)
  (loop$ with k = n
         with c = 0
         do :measure (nfix k) (if (or (zp k) (equal k 1)) (return c) (progn (setq k (floor k 2)) (setq c (+ c 1))))))
(defun do-squares (n)
  (loop$ with k = n
         with odd = 1
         with s = 0
         do :measure (nfix k) (if (zp k)
                                  (return s)
                                  (progn (setq s (+ s odd)) (setq odd (+ odd 2)) (setq k (- k 1))))))
(defun do-parity (xs)
  (loop$ with rest = xs with e = t do (if (endp rest) (return e) (progn (setq e (not e)) (setq rest (cdr rest))))))
(defun do-fast (b n)
  (loop$ with x = b
         with k = n
         with acc = 1
         do :measure (nfix k)
         (cond ((zp k) (return acc))
               ((evenp k) (progn (setq x (* x x)) (setq k (/ k 2))))
               (t (progn (setq acc (* acc x)) (setq k (- k 1)))))))
(defun do-euclid (m n)
  (loop$ with a = m
         with b = n
         do :measure (nfix b) (if (zp b) (return a) (let ((r (mod a b))) (progn (setq a b) (setq b r))))))
(defthm about-power (implies (and (natp n) (rationalp b)) (equal (do-power b n) (expt b n))) :rule-classes nil)
(defthm about-min-member (implies (consp xs) (member-equal (do-min xs) xs)) :rule-classes nil)
(defthm about-index-nth (implies (member-equal a xs) (equal (nth (do-index a xs) xs) a)) :rule-classes nil)
(defthm about-index-iff (iff (do-index a xs) (member-equal a xs)) :rule-classes nil)
(defthm about-index-bound (implies (do-index a xs) (< (do-index a xs) (len xs))) :rule-classes nil)
(defthm about-isqrt
  (implies (natp n) (and (<= (* (do-isqrt n) (do-isqrt n)) n) (< n (* (+ 1 (do-isqrt n)) (+ 1 (do-isqrt n))))))
  :rule-classes nil)
(defthm about-mult (implies (and (integerp a) (natp b)) (equal (do-mult a b) (* a b))) :rule-classes nil)
(defthm about-upsum (implies (natp n) (equal (* 2 (do-upsum n)) (* n (+ n 1)))) :rule-classes nil)
(defthm about-upsum-for (implies (natp n) (equal (do-upsum n) (loop$ for i from 1 to n sum i))) :rule-classes nil)
(defthm about-iota (implies (natp n) (equal (do-iota n) (loop$ for i from 1 to n collect i))) :rule-classes nil)
(defthm about-split-len (equal (+ (len (car (do-split xs))) (len (cdr (do-split xs)))) (len xs)) :rule-classes nil)
(defthm about-split-neg (loop$ for x in (car (do-split xs)) always (< x 0)) :rule-classes nil)
(defthm about-digits-round (implies (natp n) (equal (do-undigits (do-digits n)) n)) :rule-classes nil)
(defthm about-digits-small (loop$ for d in (do-digits n) always (< d 10)) :rule-classes nil)
(defthm about-dot (equal (do-dot us vs) (loop$ for u in us as v in vs sum (* u v))) :rule-classes nil)
(defthm about-take (equal (do-take n xs) (take n xs)) :rule-classes nil)
(defthm about-log
  (implies (posp n) (and (<= (expt 2 (do-log n)) n) (< n (expt 2 (+ 1 (do-log n))))))
  :rule-classes nil)
(defthm about-squares (implies (natp n) (equal (do-squares n) (* n n))) :rule-classes nil)
(defthm about-parity (equal (do-parity xs) (evenp (len xs))) :rule-classes nil)
(defthm about-fast (implies (and (natp n) (rationalp b)) (equal (do-fast b n) (expt b n))) :rule-classes nil)
(defthm about-euclid-positive (implies (and (posp m) (natp n)) (posp (do-euclid m n))) :rule-classes nil)
(defthm about-euclid-divides
  (implies (and (posp m) (natp n)) (and (integerp (/ m (do-euclid m n))) (integerp (/ n (do-euclid m n)))))
  :rule-classes nil)
