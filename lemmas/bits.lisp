; LOGAND, from which the other bitwise operations are defined.
(in-package "SCION")

(include-book "arithmetic")

(defthm logand-commutes (equal (logand x y) (logand y x)))

(defthm logand-with-itself (equal (logand x x) (ifix x)))

(defthm logand-is-natural (implies (or (natp x) (natp y)) (natp (logand x y)))
  :rule-classes :type-prescription)

(defthm logand-is-negative (implies (and (< x 0) (< y 0) (integerp x) (integerp y)) (< (logand x y) 0))
  :rule-classes :linear)

(defthm logand-is-at-most-a-natural-argument
  (and (implies (natp x) (<= (logand x y) x))
       (implies (natp y) (<= (logand x y) y)))
  :rule-classes :linear)

; A number whose bits are all ones, up to some place.
(defun low-mask-p (m)
  (declare (xargs :measure (nfix m)))
  (if (zp m) (equal m 0) (and (oddp m) (low-mask-p (floor m 2)))))

(local (defthm floor-of-a-half
         (implies (and (integerp x) (posp n)) (equal (floor (floor x 2) n) (floor x (* 2 n))))
         :hints (("Goal" :use (:instance floor-is-unique (y (* 2 n)) (n (floor (floor x 2) n)))))))

(defthm logand-with-a-low-mask
  (implies (and (syntaxp (quotep m)) (low-mask-p m) (integerp x))
           (equal (logand m x) (mod x (+ 1 m))))
  :hints (("Goal" :induct (logand m x) :in-theory (disable logand-commutes))))
