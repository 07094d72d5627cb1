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

; Words. LOGIOR and LOGXOR are complements of LOGAND on negative numbers, so its lower bounds are their upper bounds.

(defun halve-with-the-width (x y w)
  (if (zp w) (list x y) (halve-with-the-width (floor x 2) (floor y 2) (- w 1))))

(defthm logand-keeps-a-lower-bound-on-words
  (implies (and (<= (- (expt 2 w)) x) (<= (- (expt 2 w)) y) (natp w) (integerp x) (integerp y))
           (<= (- (expt 2 w)) (logand x y)))
  :hints (("Goal" :induct (halve-with-the-width x y w) :in-theory (disable logand-commutes)))
  :rule-classes nil)

(defthm logior-of-words
  (implies (and (unsigned-byte-p w x) (unsigned-byte-p w y)) (unsigned-byte-p w (logior x y)))
  :hints (("Goal" :use (:instance logand-keeps-a-lower-bound-on-words (x (lognot x)) (y (lognot y))))))

(defthm logxor-of-words
  (implies (and (unsigned-byte-p w x) (unsigned-byte-p w y)) (unsigned-byte-p w (logxor x y)))
  :hints (("Goal" :use ((:instance logand-keeps-a-lower-bound-on-words (x (logorc1 x y)) (y (logorc1 y x)))
                        (:instance logand-is-at-most-a-natural-argument (y (lognot y)))
                        (:instance logand-is-at-most-a-natural-argument (x y) (y (lognot x)))))))

(defthm remainder-of-a-sum-with-a-remainder
  (implies (and (rationalp x) (rationalp y) (rationalp m) (< 0 m))
           (and (equal (mod (+ (mod x m) y) m) (mod (+ x y) m))
                (equal (mod (+ y (mod x m)) m) (mod (+ y x) m))
                (equal (mod (+ y (- (mod x m))) m) (mod (+ y (- x)) m)))))
(defthm remainder-of-a-product-with-a-remainder
  (implies (and (rationalp x) (integerp y) (rationalp m) (< 0 m))
           (and (equal (mod (* (mod x m) y) m) (mod (* x y) m))
                (equal (mod (* y (mod x m)) m) (mod (* y x) m)))))
