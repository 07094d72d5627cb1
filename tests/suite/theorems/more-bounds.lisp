; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun total (xs) (loop$ for x in xs sum x))
(defun biggest (xs) (if (endp (cdr xs)) (car xs) (max (car xs) (biggest (cdr xs)))))
(defun smallest (xs) (if (endp (cdr xs)) (car xs) (min (car xs) (smallest (cdr xs)))))
(defthm abs-of-sum
  (implies (rational-listp xs) (<= (abs (total xs)) (loop$ for x in xs sum (abs x))))
  :rule-classes nil)
(defthm len-at-most-sum
  (implies (and (nat-listp xs) (loop$ for x in xs always (< 0 x))) (<= (len xs) (total xs)))
  :rule-classes nil)
(defthm member-below-total
  (implies (and (nat-listp xs) (member-equal e xs)) (<= e (total xs)))
  :rule-classes nil)
(defthm sum-below-len-max
  (implies (and (rational-listp xs) (consp xs)) (<= (total xs) (* (len xs) (biggest xs))))
  :rule-classes nil)
(defthm min-len-below-sum
  (implies (and (rational-listp xs) (consp xs)) (<= (* (len xs) (smallest xs)) (total xs)))
  :rule-classes nil)
(defthm filtered-sum-smaller
  (implies (nat-listp xs) (<= (loop$ for x in xs when (evenp x) sum x) (total xs)))
  :rule-classes nil)
(defthm prefix-sum-smaller
  (implies (nat-listp xs) (<= (loop$ for x in xs until (< 10 x) sum x) (total xs)))
  :rule-classes nil)
(defthm harmonic-at-most-n
  (implies (natp n) (<= (loop$ for i from 1 to n sum (/ i)) n))
  :rule-classes nil)
(defthm harmonic-at-least-one
  (implies (posp n) (<= 1 (loop$ for i from 1 to n sum (/ i))))
  :rule-classes nil)
(defthm halves-below-two
  (implies (natp n) (< (loop$ for i from 0 to n sum (expt 1/2 i)) 2))
  :rule-classes nil)
(defthm telescope-below-one
  (implies (natp n) (< (loop$ for i from 1 to n sum (/ (* i (+ i 1)))) 1))
  :rule-classes nil)
(defthm squares-at-least-third-cube
  (implies (natp n) (<= (* n n n) (* 3 (loop$ for i from 1 to n sum (* i i)))))
  :rule-classes nil)
(defthm sum-of-evens-is-even
  (implies (integer-listp xs) (evenp (loop$ for x in xs when (evenp x) sum x)))
  :rule-classes nil)
(defthm cubes-mod-three
  (implies (integer-listp xs) (equal (mod (loop$ for x in xs sum (* 3 x)) 3) 0))
  :rule-classes nil)
(defthm residues-bounded
  (implies (and (integer-listp xs) (posp m)) (<= (loop$ for x in xs sum (mod x m)) (* (- m 1) (len xs))))
  :rule-classes nil)
(defthm floor-sum
  (implies (nat-listp xs) (<= (loop$ for x in xs sum (floor x 2)) (floor (total xs) 2)))
  :rule-classes nil)
(defthm zero-sum-all-zero
  (implies (and (nat-listp xs) (equal (total xs) 0)) (loop$ for x in xs always (equal x 0)))
  :rule-classes nil)
(defthm strict-monotone
  (implies (and (rational-listp xs) (consp xs)) (< (total xs) (loop$ for x in xs sum (+ x 1))))
  :rule-classes nil)
(defthm negative-sum-has-negative
  (implies (and (rational-listp xs) (< (total xs) 0)) (loop$ for x in xs thereis (< x 0)))
  :rule-classes nil)
(defthm max-sum-split
  (implies (and (rational-listp xs) (rational-listp ys)) (equal (+ (loop$ for x in xs as y in ys sum (max x y)) (loop$ for x in xs as y in ys sum (min x y))) (loop$ for x in xs as y in ys sum (+ x y))))
  :rule-classes nil)
(defthm range-sum-monotone
  (implies (and (natp m) (natp n) (<= m n)) (<= (loop$ for i from 1 to m sum (* i i)) (loop$ for i from 1 to n sum (* i i))))
  :rule-classes nil)
