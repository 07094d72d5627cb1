; Products, quotients, powers and parity. Sums and linear inequalities need no lemmas.
(in-package "SCION")

; Products and reciprocals

(defthm product-is-zero
  (equal (equal (* x y) 0) (or (equal (fix x) 0) (equal (fix y) 0)))
  :hints (("Goal" :cases ((acl2-numberp x) (acl2-numberp y) (equal x 0) (equal y 0)))))

(defthm square-of-an-integer
  (implies (integerp x) (and (<= x (* x x)) (<= (- x) (* x x))))
  :hints (("Goal" :cases ((< 0 x) (< x 0))))
  :rule-classes ((:linear :trigger-terms ((* x x)))))

(defthm reciprocal-is-unique
  (implies (equal (* x y) 1) (equal (/ x) (fix y)))
  :hints (("Goal" :use (:instance associativity-of-* (x (/ x)) (y x) (z y))
           :cases ((equal (fix x) 0))))
  :rule-classes nil)

(defthm reciprocal-of-reciprocal (equal (/ (/ x)) (fix x))
  :hints (("Goal" :use (:instance reciprocal-is-unique (x (/ x)) (y x)) :cases ((equal (fix x) 0)))))

(defthm reciprocal-of-product (equal (/ (* x y)) (* (/ x) (/ y)))
  :hints (("Goal" :use (:instance reciprocal-is-unique (x (* x y)) (y (* (/ x) (/ y))))
           :cases ((equal (fix x) 0) (equal (fix y) 0)))))

(defthm reciprocal-of-negation (equal (/ (- x)) (- (/ x)))
  :hints (("Goal" :use (:instance reciprocal-is-unique (x (- x)) (y (- (/ x)))) :cases ((equal (fix x) 0)))))

(local (defthm difference-of-reciprocals
         (implies (and (rationalp x) (rationalp y) (< 0 x) (<= x y))
                  (and (<= 0 (* (- y x) (/ x) (/ y))) (implies (< x y) (< 0 (* (- y x) (/ x) (/ y))))))
         :hints (("Goal" :use (:instance positive (x (- y x)) (y (* (/ x) (/ y))))))
         :rule-classes nil))

(defthm reciprocals-fall
  (implies (and (< x y) (< 0 x) (rationalp x) (rationalp y)) (< (/ y) (/ x)))
  :hints (("Goal" :use difference-of-reciprocals))
  :rule-classes ((:linear :trigger-terms ((/ y)))))

(defthm reciprocals-do-not-rise
  (implies (and (<= x y) (< 0 x) (rationalp x) (rationalp y)) (<= (/ y) (/ x)))
  :hints (("Goal" :use difference-of-reciprocals))
  :rule-classes ((:linear :trigger-terms ((/ y)))))

(defthm common-factor-cancels
  (equal (equal (* x y) (* x z)) (or (equal (fix x) 0) (equal (fix y) (fix z))))
  :hints (("Goal" :use (:instance product-is-zero (y (- y z))))))

; FLOOR is known by its bounds, which say all that its definition does.

(local (defthm quotient-bounds
         (implies (and (natp i) (posp j))
                  (and (<= (* j (nonnegative-integer-quotient i j)) i)
                       (< i (+ j (* j (nonnegative-integer-quotient i j))))))
         :rule-classes :linear))

(local (defthm no-fraction-is-a-multiple
         (implies (and (rationalp x) (not (integerp x)) (integerp n))
                  (not (equal (* (denominator x) n) (numerator x))))
         :hints (("Goal" :use (:instance common-factor-cancels (x (denominator x)) (y n) (z x))))
         :rule-classes nil))

(local (defthm floor-of-a-quotient
         (implies (rationalp x) (and (<= (floor x 1) x) (< x (+ 1 (floor x 1)))))
         :hints (("Goal" :use (:instance no-fraction-is-a-multiple
                                         (n (- (nonnegative-integer-quotient (- (numerator x)) (denominator x)))))))
         :rule-classes nil))

(local (defthm floor-divides-first (equal (floor (* x (/ y)) 1) (floor x y))
         :rule-classes nil))

(defthm floor-by-zero (implies (equal (fix y) 0) (equal (floor x y) 0))
  :hints (("Goal" :cases ((acl2-numberp y)))))

(defthm floor-of-a-non-number (implies (not (acl2-numberp x)) (equal (floor x y) 0)))

(in-theory (disable floor))

(defthm floor-is-near-the-quotient
  (implies (and (rationalp x) (rationalp y))
           (and (<= (floor x y) (/ x y)) (< (/ x y) (+ 1 (floor x y)))))
  :hints (("Goal" :use (floor-divides-first (:instance floor-of-a-quotient (x (/ x y))))))
  :rule-classes nil)

(defthm floor-bounds
  (implies (and (rationalp x) (rationalp y) (< 0 y))
           (and (<= (* y (floor x y)) x) (< x (+ y (* y (floor x y))))))
  :hints (("Goal" :use floor-is-near-the-quotient))
  :rule-classes :linear)

(defthm floor-bounds-for-a-negative-divisor
  (implies (and (< y 0) (rationalp x) (rationalp y))
           (and (<= x (* y (floor x y))) (< (+ y (* y (floor x y))) x)))
  :hints (("Goal" :use floor-is-near-the-quotient))
  :rule-classes :linear)

(defthm floor-is-unique
  (implies (and (rationalp x) (rationalp y) (integerp n) (<= (* y n) x) (< x (+ y (* y n))))
           (equal (floor x y) n))
  :hints (("Goal" :cases ((< n (floor x y)) (< (floor x y) n))))
  :rule-classes nil)

(defthm floor-is-natural
  (implies (and (rationalp x) (<= 0 x) (rationalp y) (<= 0 y)) (natp (floor x y)))
  :hints (("Goal" :cases ((equal y 0))))
  :rule-classes :type-prescription)

(defthm floor-is-at-most-the-dividend
  (implies (and (natp x) (posp y))
           (and (<= (floor x y) x)
                (implies (and (< 0 x) (< 1 y)) (< (floor x y) x))))
  :rule-classes :linear)

(defthm floor-of-a-smaller-number
  (implies (and (< x y) (<= 0 x) (rationalp x) (rationalp y)) (equal (floor x y) 0))
  :hints (("Goal" :use (:instance floor-is-unique (n 0)))))

(defthm floor-of-a-multiple
  (implies (and (integerp (* x (/ y))) (rationalp x) (rationalp y)) (equal (floor x y) (* x (/ y))))
  :hints (("Goal" :use floor-is-near-the-quotient)))

(local (defthm floor-steps
         (implies (and (rationalp x) (rationalp y) (< 0 y) (integerp n))
                  (equal (floor (+ x (* n y)) y) (+ n (floor x y))))
         :hints (("Goal" :use (:instance floor-is-unique (x (+ x (* n y))) (n (+ n (floor x y))))))
         :rule-classes nil))

(defthm floor-of-a-sum-with-the-divisor
  (implies (and (rationalp x) (rationalp y) (< 0 y))
           (and (equal (floor (+ x y) y) (+ 1 (floor x y)))
                (equal (floor (+ x (- y)) y) (+ -1 (floor x y)))))
  :hints (("Goal" :use ((:instance floor-steps (n 1)) (:instance floor-steps (n -1))))))

(defthm floor-of-a-sum-with-a-multiple
  (implies (and (integerp n) (rationalp x) (rationalp y) (< 0 y))
           (equal (floor (+ x (* n y)) y) (+ n (floor x y))))
  :hints (("Goal" :use floor-steps)))

(defthm equal-remainders
  (implies (and (rationalp x) (rationalp y) (rationalp m) (< 0 m))
           (equal (equal (mod x m) (mod y m)) (integerp (/ (- x y) m))))
  :hints (("Goal" :use (:instance floor-steps (x y) (y m) (n (/ (- x y) m))))))

(defthm remainder-is-zero
  (implies (and (rationalp x) (rationalp m) (< 0 m)) (equal (equal (mod x m) 0) (integerp (/ x m))))
  :hints (("Goal" :use (:instance equal-remainders (y 0)))))

(defthm complex-is-a-sum
  (implies (and (rationalp x) (rationalp y)) (equal (complex x y) (+ x (* #c(0 1) y))))
  :hints (("Goal" :use (:instance complex-definition (x x) (y y))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (complex x y))))))

; Parity

(defthm odd-numbers-lie-between
  (implies (and (not (integerp (* x 1/2))) (integerp x)) (equal x (+ 1 (* 2 (floor x 2)))))
  :hints (("Goal" :cases ((equal x (* 2 (floor x 2))))))
  :rule-classes :forward-chaining)

(defthm evenp-of-sum
  (implies (and (integerp x) (integerp y)) (equal (evenp (+ x y)) (equal (evenp x) (evenp y)))))

(defthm evenp-of-product
  (implies (and (integerp x) (integerp y)) (equal (evenp (* x y)) (or (evenp x) (evenp y)))))

; Powers

(defthm integerp-of-expt (implies (and (integerp r) (<= 0 i)) (integerp (expt r i)))
  :rule-classes :type-prescription)

(defthm expt-is-positive (implies (and (rationalp r) (< 0 r)) (< 0 (expt r i)))
  :rule-classes :type-prescription)

(defthm expt-of-one (equal (expt 1 i) 1))

(local (defthm expt-of-successor
         (implies (and (integerp i) (acl2-numberp r) (not (equal r 0)))
                  (equal (expt r (+ 1 i)) (* r (expt r i))))
         :hints (("Goal" :cases ((< i 0)) :expand ((expt r i) (expt r (+ 1 i)))))
         :rule-classes nil))

(local (defthm expt-of-predecessor
         (implies (and (integerp i) (acl2-numberp r) (not (equal r 0)))
                  (equal (expt r i) (* (/ r) (expt r (+ 1 i)))))
         :hints (("Goal" :use expt-of-successor :in-theory (disable expt)))
         :rule-classes nil))

(local (defthm expt-adds-exponents
         (implies (and (integerp i) (integerp j) (acl2-numberp r) (not (equal r 0)))
                  (equal (expt r (+ i j)) (* (expt r i) (expt r j))))
         :hints (("Goal" :induct (expt r i)
                  :use ((:instance expt-of-predecessor (i (+ i j))) (:instance expt-of-successor (i (+ -1 i j))))))
         :rule-classes nil))

; A constant step is left to the definition, which induction relies on.
(defthm expt-of-sum
  (implies (and (syntaxp (not (quotep i))) (syntaxp (not (quotep j)))
                (integerp i) (integerp j)
                (or (and (<= 0 i) (<= 0 j)) (and (acl2-numberp r) (not (equal r 0)))))
           (equal (expt r (+ i j)) (* (expt r i) (expt r j))))
  :hints (("Goal" :use expt-adds-exponents :cases ((equal i 0) (equal j 0)))))

(defthm expt-of-product (equal (expt (* a b) i) (* (expt a i) (expt b i))))

(defthm expt-of-expt
  (implies (and (natp i) (natp j)) (equal (expt (expt r i) j) (expt r (* i j))))
  :hints (("Goal" :induct (expt r j) :use (:instance expt-of-sum (j (* i (+ -1 j)))))))

(defthm expt-of-a-small-constant
  (and (equal (expt r 2) (* r r)) (equal (expt r 3) (* r r r)) (equal (expt r 4) (* r r r r))))

(defthm expt-of-twice
  (implies (and (syntaxp (not (quotep r))) (integerp i) (acl2-numberp r) (integerp (* 1/2 i)))
           (equal (* (expt r (* 1/2 i)) (expt r (* 1/2 i))) (expt r i)))
  :hints (("Goal" :use (:instance expt-adds-exponents (i (* 1/2 i)) (j (* 1/2 i))) :cases ((equal r 0)))))

(defthm expt-of-negation (equal (expt r (- i)) (/ (expt r i))))

(defthm expt-exceeds-one
  (implies (and (< 1 r) (rationalp r) (posp i)) (<= r (expt r i)))
  :rule-classes :linear)

(defthm expt-exceeds-its-exponent
  (implies (and (<= 2 r) (rationalp r) (natp i)) (< i (expt r i)))
  :rule-classes :linear)

(defthm expt-grows
  (implies (and (< i j) (< 1 r) (rationalp r) (integerp i) (integerp j))
           (<= (* r (expt r i)) (expt r j)))
  :hints (("Goal" :use ((:instance expt-adds-exponents (j (- j i))) (:instance expt-exceeds-one (i (- j i))))
           :in-theory (disable expt-of-sum)))
  :rule-classes ((:linear :trigger-terms ((expt r j)))))

(defthm expt-does-not-shrink
  (implies (and (<= i j) (< 1 r) (rationalp r) (integerp i) (integerp j))
           (<= (expt r i) (expt r j)))
  :hints (("Goal" :use expt-grows :cases ((equal i j))))
  :rule-classes ((:linear :trigger-terms ((expt r j)))))

(defthm order-of-powers
  (implies (and (< 1 r) (rationalp r) (integerp i) (integerp j))
           (equal (< (expt r i) (expt r j)) (< i j))))
