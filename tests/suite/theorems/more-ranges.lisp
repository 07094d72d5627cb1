; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defthm odds-is-right
  (implies (natp n) (equal (loop$ for i from 1 to (* 2 n) by 2 sum i) (* n n)))
  :rule-classes nil)
(defthm cubes
  (implies (natp n) (equal (loop$ for i from 1 to n sum (* i i i)) (expt (loop$ for i from 1 to n sum i) 2)))
  :rule-classes nil)
(defthm geometric
  (implies (and (natp n) (rationalp r) (not (equal r 1))) (equal (loop$ for i from 0 to n sum (expt r i)) (/ (- (expt r (+ n 1)) 1) (- r 1))))
  :rule-classes nil)
(defthm i-two-i
  (implies (natp n) (equal (loop$ for i from 1 to n sum (* i (expt 2 i))) (+ 2 (* (- n 1) (expt 2 (+ n 1))))))
  :rule-classes nil)
(defthm fractions
  (implies (natp n) (equal (loop$ for i from 1 to n sum (/ (* i (+ i 1)))) (/ n (+ n 1))))
  :rule-classes nil)
(defthm alternating
  (implies (natp n) (equal (loop$ for i from 1 to (* 2 n) sum (if (evenp i) i (- i))) n))
  :rule-classes nil)
(defthm shift
  (implies (and (integerp a) (integerp b) (integerp k)) (equal (loop$ for i from a to b collect (+ i k)) (loop$ for i from (+ a k) to (+ b k) collect i)))
  :rule-classes nil)
(defthm shift-sum
  (implies (natp n) (equal (loop$ for i from 0 to n sum (nth (+ i 1) xs)) (loop$ for i from 1 to (+ n 1) sum (nth i xs))))
  :rule-classes nil)
(defthm reflect-sum
  (implies (natp n) (equal (loop$ for i from 0 to n sum (nth (- n i) xs)) (loop$ for i from 0 to n sum (nth i xs))))
  :rule-classes nil)
(defthm stride
  (implies (natp n) (equal (loop$ for i from 0 to (* 2 n) by 2 collect i) (loop$ for i from 0 to n collect (* 2 i))))
  :rule-classes nil)
(defthm stride-when
  (implies (natp n) (equal (loop$ for i from 0 to n by 2 collect i) (loop$ for i from 0 to n when (evenp i) collect i)))
  :rule-classes nil)
(defthm multiples
  (implies (natp n) (equal (loop$ for i from 1 to n when (equal (mod i 3) 0) sum 1) (floor n 3)))
  :rule-classes nil)
(defthm pick-one
  (implies (and (natp n) (natp k) (<= k n)) (equal (loop$ for i from 0 to n sum (if (equal i k) v 0)) (fix v)))
  :rule-classes nil)
(defthm when-lower
  (implies (and (natp k) (natp n)) (equal (loop$ for i from 0 to n when (<= k i) collect i) (loop$ for i from k to n collect i)))
  :rule-classes nil)
(defthm last-range
  (implies (and (integerp a) (integerp b) (<= a b)) (equal (last (loop$ for i from a to b collect i)) (list b)))
  :rule-classes nil)
(defthm reverse-by-index
  (implies (true-listp xs) (equal (loop$ for i from 1 to (len xs) collect (nth (- (len xs) i) xs)) (reverse xs)))
  :rule-classes nil)
(defthm index-member
  (iff (loop$ for i from 0 to (- (len xs) 1) thereis (equal (nth i xs) e)) (member-equal e xs))
  :rule-classes nil)
(defthm replicate
  (implies (natp n) (equal (loop$ for i from 1 to n collect v) (make-list n :initial-element v)))
  :rule-classes nil)
(defthm arith-series
  (implies (and (natp n) (integerp a) (posp d)) (equal (* 2 (loop$ for i from a to (+ a (* n d)) by d sum i)) (* (+ n 1) (+ (* 2 a) (* n d)))))
  :rule-classes nil)
(defthm first-multiple
  (implies (and (posp n) (posp k) (<= k n)) (equal (loop$ for i from 1 to n thereis (and (equal (mod i k) 0) i)) k))
  :rule-classes nil)
(defthm take-range
  (implies (and (natp k) (natp n) (<= k n)) (equal (take k (loop$ for i from 1 to n collect i)) (loop$ for i from 1 to k collect i)))
  :rule-classes nil)
(defthm subrange
  (implies (and (integerp a) (integerp b) (integerp c) (integerp d) (<= a b) (<= c d)) (subsetp-equal (loop$ for i from b to c collect i) (loop$ for i from a to d collect i)))
  :rule-classes nil)
