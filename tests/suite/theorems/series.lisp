; Model-written theorems about series, folds and any scion.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun dot (us vs) (loop$ for u in us as v in vs sum (* u v)))
(defun mism (xs ys) (loop$ for x in xs as y in ys when (not (equal x y)) sum 1))
(defun ascp (xs) (loop$ for tail on xs always (or (endp (cdr tail)) (<= (car tail) (cadr tail)))))
(defun$ foldr (fn xs seed) (if (endp xs) seed (apply$ fn (list (car xs) (foldr fn (cdr xs) seed)))))
(defun$ foldl (fn seed xs) (if (endp xs) seed (foldl fn (apply$ fn (list seed (car xs))) (cdr xs))))
(defun$ iter (fn n x) (if (zp n) x (iter fn (- n 1) (apply$ fn (list x)))))
(defun$ fib (n) (cond ((zp n) 0) ((equal n 1) 1) (t (+ (fib (- n 1)) (fib (- n 2))))))
(defun$ fact (n) (if (zp n) 1 (* n (fact (- n 1)))))
(defun$ dividesp (d n) (equal (mod n d) 0))
(defun$ primep (n) (and (< 1 n) (loop$ for d from 2 to (- n 1) always (not (dividesp d n)))))
(defthm about-mism-zero
  (implies (and (true-listp xs) (true-listp ys) (equal (len xs) (len ys)))
           (iff (equal (mism xs ys) 0) (equal xs ys)))
  :rule-classes nil)
(defthm about-abs-sum
  (implies (rational-listp xs) (<= (abs (loop$ for x in xs sum x)) (loop$ for x in xs sum (abs x))))
  :rule-classes nil)
(defthm about-deviations
  (implies (and (rational-listp xs) (consp xs) (equal m (/ (loop$ for x in xs sum x) (len xs))))
           (equal (loop$ for x in xs sum (- x m)) 0))
  :rule-classes nil)
(defthm about-harmonic (implies (natp n) (<= (loop$ for i from 1 to n sum (/ i)) n)) :rule-classes nil)
(defthm about-geometric
  (implies (and (natp n) (rationalp r) (not (equal r 1)))
           (equal (loop$ for i from 0 to n sum (expt r i)) (/ (- (expt r (+ n 1)) 1) (- r 1))))
  :rule-classes nil)
(defthm about-alternating
  (implies (natp n) (equal (loop$ for i from 1 to (* 2 n) sum (if (evenp i) i (- i))) n))
  :rule-classes nil)
(defthm about-count-evens
  (implies (natp n) (equal (loop$ for i from 1 to n when (evenp i) sum 1) (floor n 2)))
  :rule-classes nil)
(defthm about-by-is-scaled
  (implies (and (natp n) (posp k))
           (equal (loop$ for i from 0 to (* k n) by k collect i) (loop$ for i from 0 to n collect (* k i))))
  :rule-classes nil)
(defthm about-odd-by-two
  (implies (natp n) (equal (loop$ for i from 1 to (- (* 2 n) 1) by 2 sum i) (* n n)))
  :rule-classes nil)
(defthm about-i-two-i
  (implies (natp n) (equal (loop$ for i from 1 to n sum (* i (expt 2 i))) (+ 2 (* (- n 1) (expt 2 (+ n 1))))))
  :rule-classes nil)
(defthm about-fold-max
  (implies (member-equal x xs) (<= x (foldl (lambda$ (a b) (max a b)) 0 xs)))
  :rule-classes nil)
(defthm about-fold-prod-rev
  (equal (foldr (lambda$ (a b) (* a b)) (reverse xs) 1) (foldl (lambda$ (a b) (* a b)) 1 xs))
  :rule-classes nil)
(defthm about-iter-neg
  (implies (and (natp n) (rationalp x)) (equal (iter (lambda$ (y) (- y)) n x) (if (evenp n) x (- x))))
  :rule-classes nil)
(defthm about-iter-affine
  (implies (natp n) (equal (iter (lambda$ (y) (+ 1 (* 2 y))) n 0) (- (expt 2 n) 1)))
  :rule-classes nil)
(defthm about-fib-squares
  (implies (and (warrant fib) (natp n))
           (equal (loop$ for i from 0 to n sum (* (fib i) (fib i))) (* (fib n) (fib (+ n 1)))))
  :rule-classes nil)
(defthm about-fib-odd
  (implies (and (warrant fib) (natp n)) (equal (loop$ for i from 1 to n sum (fib (- (* 2 i) 1))) (fib (* 2 n))))
  :rule-classes nil)
(defthm about-primes-odd (implies (and (warrant dividesp) (natp n) (< 2 n) (primep n)) (oddp n)) :rule-classes nil)
(defthm about-composite
  (implies (and (warrant dividesp) (natp a) (natp b) (< 1 a) (< 1 b)) (not (primep (* a b))))
  :rule-classes nil)
(defthm about-until-append
  (equal (until$ fn (append xs ys)) (if (thereis$ fn xs) (until$ fn xs) (append xs (until$ fn ys))))
  :rule-classes nil)
(defthm about-sum-union
  (implies (and (no-duplicatesp-equal xs) (no-duplicatesp-equal ys))
           (equal (+ (sum$ fn (union-equal xs ys)) (sum$ fn (intersection-equal xs ys)))
                  (+ (sum$ fn xs) (sum$ fn ys))))
  :rule-classes nil)
(defthm about-sum-update
  (implies (and (natp n) (< n (len xs)))
           (equal (sum$ fn (update-nth n v xs))
                  (+ (sum$ fn xs) (fix (apply$ fn (list v))) (- (fix (apply$ fn (list (nth n xs))))))))
  :rule-classes nil)
(defthm about-when-dedup
  (equal (when$ fn (remove-duplicates-equal xs)) (remove-duplicates-equal (when$ fn xs)))
  :rule-classes nil)
(defthm about-butlast-collect
  (implies (and (natp n) (true-listp xs)) (equal (collect$ fn (butlast xs n)) (butlast (collect$ fn xs) n)))
  :rule-classes nil)
