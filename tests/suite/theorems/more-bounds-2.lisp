; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun total (xs) (loop$ for x in xs sum x))
(defun prod (xs) (if (endp xs) 1 (* (car xs) (prod (cdr xs)))))
(defun mx (xs) (if (endp xs) 0 (max (car xs) (mx (cdr xs)))))
(defthm bernoulli
  (implies (and (rational-listp xs) (loop$ for x in xs always (<= 0 x))) (<= (+ 1 (total xs)) (prod (loop$ for x in xs collect (+ 1 x)))))
  :rule-classes nil)
(defthm max-below-total
  (implies (nat-listp xs) (<= (mx xs) (total xs)))
  :rule-classes nil)
(defthm markov
  (implies (and (nat-listp xs) (posp k)) (<= (* k (loop$ for x in xs when (<= k x) sum 1)) (total xs)))
  :rule-classes nil)
(defthm squares-below-max-total
  (implies (nat-listp xs) (<= (loop$ for x in xs sum (* x x)) (* (mx xs) (total xs))))
  :rule-classes nil)
(defthm dot-nonneg
  (implies (and (nat-listp a) (nat-listp b)) (natp (loop$ for x in a as y in b sum (* x y))))
  :rule-classes nil)
(defthm sum-rational
  (implies (rational-listp a) (rationalp (/ (total a) (len a))))
  :rule-classes nil)
(defthm mean-between
  (implies (and (consp xs) (rational-listp xs) (rationalp lo) (rationalp hi) (loop$ for x in xs always (and (<= lo x) (<= x hi)))) (and (<= lo (/ (total xs) (len xs))) (<= (/ (total xs) (len xs)) hi)))
  :rule-classes nil)
(defthm sub-total
  (implies (and (nat-listp b) (subsetp-equal a b) (no-duplicatesp-equal a)) (<= (total a) (total b)))
  :rule-classes nil)
(defthm square-parity
  (implies (integer-listp xs) (equal (evenp (loop$ for x in xs sum (* x x))) (evenp (total xs))))
  :rule-classes nil)
(defthm sum-mod
  (implies (and (integer-listp xs) (posp m)) (equal (mod (loop$ for x in xs sum (mod x m)) m) (mod (total xs) m)))
  :rule-classes nil)
(defthm powers-bound
  (implies (natp n) (<= (loop$ for i from 1 to n sum i) (expt 2 n)))
  :rule-classes nil)
(defthm abs-zero
  (implies (and (rational-listp a) (rational-listp b) (equal (len a) (len b)) (equal (loop$ for x in a as y in b sum (abs (- x y))) 0)) (equal a b))
  :rule-classes nil)
