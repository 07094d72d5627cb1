; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun$ foldr (fn xs z) (if (endp xs) z (apply$ fn (list (car xs) (foldr fn (cdr xs) z)))))
(defun$ foldl (fn z xs) (if (endp xs) z (foldl fn (apply$ fn (list z (car xs))) (cdr xs))))
(defun$ iter (fn n x) (if (zp n) x (iter fn (- n 1) (apply$ fn (list x)))))
(defun$ map2 (fn xs ys) (if (or (endp xs) (endp ys)) nil (cons (apply$ fn (list (car xs) (car ys))) (map2 fn (cdr xs) (cdr ys)))))
(defun$ dropw (fn xs) (cond ((endp xs) xs) ((apply$ fn (list (car xs))) xs) (t (dropw fn (cdr xs)))))
(defun$ scan (fn z xs) (if (endp xs) (list z) (cons z (scan fn (apply$ fn (list z (car xs))) (cdr xs)))))
(defun$ fact (n) (if (zp n) 1 (* n (fact (- n 1)))))
(defun$ fib (n) (cond ((zp n) 0) ((equal n 1) 1) (t (+ (fib (- n 1)) (fib (- n 2))))))
(defun$ tri (n) (if (zp n) 0 (+ n (tri (- n 1)))))
(defun$ dividesp (d n) (equal (mod n d) 0))
(defthm foldl-sum
  (equal (foldl (lambda$ (a x) (+ a x)) 0 xs) (loop$ for x in xs sum x))
  :rule-classes nil)
(defthm foldl-foldr-prod
  (equal (foldl 'binary-* 1 xs) (foldr 'binary-* xs 1))
  :rule-classes nil)
(defthm foldr-fact
  (implies (natp n) (equal (foldr 'binary-* (from-to-by 1 n 1) 1) (fact n)))
  :rule-classes nil)
(defthm foldl-max
  (implies (and (rational-listp xs) (rationalp z) (member-equal e xs)) (<= e (foldl 'max z xs)))
  :rule-classes nil)
(defthm iter-add
  (implies (and (natp m) (natp n)) (equal (iter fn (+ m n) x) (iter fn n (iter fn m x))))
  :rule-classes nil)
(defthm iter-commute
  (equal (iter fn n (apply$ fn (list x))) (apply$ fn (list (iter fn n x))))
  :rule-classes nil)
(defthm iter-cdr
  (equal (iter 'cdr n x) (nthcdr n x))
  :rule-classes nil)
(defthm iter-not
  (implies (and (natp n) (booleanp b)) (equal (iter 'not (* 2 n) b) b))
  :rule-classes nil)
(defthm map2-loop
  (equal (map2 (lambda$ (a b) (- a b)) xs ys) (loop$ for y in ys as x in xs collect (- x y)))
  :rule-classes nil)
(defthm until-drop
  (equal (append (until$ fn xs) (dropw fn xs)) xs)
  :rule-classes nil)
(defthm scan-last
  (equal (car (last (scan fn z xs))) (foldl fn z xs))
  :rule-classes nil)
(defthm when-commute
  (equal (when$ f (when$ g xs)) (when$ g (when$ f xs)))
  :rule-classes nil)
(defthm until-commute
  (equal (until$ f (until$ g xs)) (until$ g (until$ f xs)))
  :rule-classes nil)
(defthm thereis-when
  (equal (thereis$ f xs) (and (consp (when$ f xs)) (apply$ f (list (car (when$ f xs))))))
  :rule-classes nil)
(defthm sum-dedup
  (implies (no-duplicatesp-equal xs) (equal (sum$ f (remove-duplicates-equal xs)) (sum$ f xs)))
  :rule-classes nil)
(defthm sum-update
  (implies (and (natp n) (< n (len xs))) (equal (sum$ f (update-nth n v xs)) (+ (sum$ f xs) (apply$ f (list v)) (- (apply$ f (list (nth n xs)))))))
  :rule-classes nil)
(defthm collect-injective
  (implies (no-duplicatesp-equal (collect$ f xs)) (no-duplicatesp-equal xs))
  :rule-classes nil)
(defthm sum-union
  (equal (+ (sum$ f (union-equal a b)) (sum$ f (intersection-equal a b))) (+ (sum$ f a) (sum$ f b)))
  :rule-classes nil)
(defthm collect-butlast
  (implies (true-listp xs) (equal (collect$ f (butlast xs 1)) (butlast (collect$ f xs) 1)))
  :rule-classes nil)
(defthm fib-squares
  (implies (and (warrant fib) (natp n)) (equal (loop$ for i from 0 to n sum (* (fib i) (fib i))) (* (fib n) (fib (+ n 1)))))
  :rule-classes nil)
(defthm tri-sum
  (implies (and (warrant tri) (natp n)) (equal (* 6 (loop$ for i from 1 to n sum (tri i))) (* n (+ n 1) (+ n 2))))
  :rule-classes nil)
(defthm fact-divisible
  (implies (and (warrant dividesp fact) (natp n)) (loop$ for d from 1 to n always (dividesp d (fact n))))
  :rule-classes nil)
(defthm fact-sum-bound
  (implies (and (warrant fact) (posp n)) (<= (loop$ for i from 1 to n sum (fact i)) (* 2 (fact n))))
  :rule-classes nil)
(defthm divisors-has-self
  (implies (and (warrant dividesp) (posp n)) (member-equal n (loop$ for d from 1 to n when (dividesp d n) collect d)))
  :rule-classes nil)
