; More words for loop$, and lemmas about the functions that they stand for.

;;; scion/loop
(include-book "projects/apply/top" :dir :system)
(in-package "SCION")
(table loop-words 'more t)

; So that a loop with one of the words can stand in the body of another.
(defwarrant from-downto-by)
(defwarrant every-nth)
(defwarrant largest)
(defwarrant smallest)

(defthm rationalp-of-largest (rationalp (largest x)) :rule-classes :type-prescription)
(defthm rationalp-of-smallest (rationalp (smallest x)) :rule-classes :type-prescription)
(defthm largest-bounds-a-member (implies (and (member-equal a x) (rationalp a)) (<= a (largest x)))
  :rule-classes (:rewrite :linear))
(defthm smallest-bounds-a-member (implies (and (member-equal a x) (rationalp a)) (<= (smallest x) a))
  :rule-classes (:rewrite :linear))
(defthm largest-is-a-member (implies (and (rational-listp x) (consp x)) (member-equal (largest x) x)))
(defthm smallest-is-a-member (implies (and (rational-listp x) (consp x)) (member-equal (smallest x) x)))
(defthm smallest-is-at-most-largest (<= (smallest x) (largest x)) :rule-classes :linear)
(defthm largest-of-append
  (equal (largest (append x y))
         (cond ((atom x) (largest y)) ((atom y) (largest x)) (t (max (largest x) (largest y))))))
(defthm smallest-of-append
  (equal (smallest (append x y))
         (cond ((atom x) (smallest y)) ((atom y) (smallest x)) (t (min (smallest x) (smallest y))))))

(local (in-theory (enable from-downto-by)))
(local (defthm rational-listp-of-descent (implies (and (rationalp i) (rationalp k)) (rational-listp (descent n i k)))))
(local (defthm integer-listp-of-descent (implies (and (integerp i) (integerp k)) (integer-listp (descent n i k)))))
(local (defthm len-of-descent (equal (len (descent n i k)) (nfix n))))
(local (defthm member-of-descent
         (implies (and (member-equal a (descent n i k)) (rationalp i) (rationalp k) (< 0 k))
                  (and (rationalp a) (<= a i) (<= (- i (* k (- n 1))) a)))
         :rule-classes nil))
(local (defthm descent-by-one
         (implies (and (integerp i) (natp n)) (equal (descent n i 1) (revappend (from-to-by (+ 1 (- i n)) i 1) nil)))))

(defthm rational-listp-of-from-downto-by (rational-listp (from-downto-by i j k)))
(defthm integer-listp-of-from-downto-by (implies (and (integerp i) (integerp k)) (integer-listp (from-downto-by i j k))))
(defthm len-of-from-downto-by
  (implies (and (rationalp i) (rationalp j) (rationalp k) (< 0 k))
           (equal (len (from-downto-by i j k)) (nfix (+ 1 (floor (- i j) k))))))
(defthm member-of-from-downto-by
  (implies (member-equal a (from-downto-by i j k)) (and (rationalp a) (<= j a) (<= a i)))
  :hints (("Goal" :use (:instance member-of-descent (n (nfix (+ 1 (floor (- i j) k)))))))
  :rule-classes :forward-chaining)
(defthm from-downto-by-one
  (implies (and (integerp i) (integerp j)) (equal (from-downto-by i j 1) (revappend (from-to-by j i 1) nil))))

(defthm member-of-skip-between (implies (member-equal a (skip-between gap wait x)) (member-equal a x))
  :rule-classes :forward-chaining)
(defthm len-of-skip-between (<= (len (skip-between gap wait x)) (len x)) :rule-classes :linear)
(defthm skip-none (equal (skip-between 0 0 x) (true-list-fix x)))
