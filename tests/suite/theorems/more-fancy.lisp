; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun dot (xs ys) (loop$ for x in xs as y in ys sum (* x y)))
(defun vadd (xs ys) (loop$ for x in xs as y in ys collect (+ x y)))
(defun vsub (xs ys) (loop$ for x in xs as y in ys collect (- x y)))
(defun scale (k xs) (loop$ for x in xs collect (* k x)))
(defun zipl (xs ys) (loop$ for x in xs as y in ys collect (cons x y)))
(defun number-from (k xs) (loop$ for x in xs as i from k to (+ k (len xs)) collect (cons i x)))
(defun horner (cs x) (if (endp cs) 0 (+ (car cs) (* x (horner (cdr cs) x)))))
(defthm vadd-assoc
  (equal (vadd (vadd a b) c) (vadd a (vadd b c)))
  :rule-classes nil)
(defthm vsub-vadd
  (implies (and (acl2-number-listp a) (equal (len a) (len b))) (equal (vsub (vadd a b) b) a))
  :rule-classes nil)
(defthm scale-vadd
  (equal (scale k (vadd a b)) (vadd (scale k a) (scale k b)))
  :rule-classes nil)
(defthm sum-vadd
  (implies (equal (len a) (len b)) (equal (loop$ for x in (vadd a b) sum x) (+ (loop$ for x in a sum x) (loop$ for x in b sum x))))
  :rule-classes nil)
(defthm dot-self
  (equal (dot a a) (loop$ for x in a sum (* x x)))
  :rule-classes nil)
(defthm dot-ones
  (equal (dot a (loop$ for x in a collect 1)) (loop$ for x in a sum x))
  :rule-classes nil)
(defthm zip-pairlis
  (implies (<= (len a) (len b)) (equal (zipl a b) (pairlis$ a b)))
  :rule-classes nil)
(defthm cdrs-number
  (implies (integerp k) (equal (strip-cdrs (number-from k xs)) (true-list-fix xs)))
  :rule-classes nil)
(defthm keys-distinct
  (implies (integerp k) (no-duplicatesp-equal (strip-cars (number-from k xs))))
  :rule-classes nil)
(defthm nth-vadd
  (implies (and (natp n) (< n (len a)) (< n (len b))) (equal (nth n (vadd a b)) (+ (nth n a) (nth n b))))
  :rule-classes nil)
(defthm equal-by-loop
  (implies (and (true-listp a) (true-listp b) (equal (len a) (len b))) (iff (loop$ for x in a as y in b always (equal x y)) (equal a b)))
  :rule-classes nil)
(defthm shifted-differences
  (implies (and (acl2-number-listp xs) (consp xs)) (equal (loop$ for x in xs as y in (cdr xs) sum (- y x)) (- (car (last xs)) (car xs))))
  :rule-classes nil)
(defthm index-weights-append
  (equal (loop$ for x in (append a (list e)) as i from 1 to (+ 1 (len a)) sum (* i x)) (+ (* e (+ 1 (len a))) (loop$ for x in a as i from 1 to (len a) sum (* i x))))
  :rule-classes nil)
(defthm binary-value
  (equal (loop$ for b in bits as i from 0 to (len bits) sum (* b (expt 2 i))) (horner bits 2))
  :rule-classes nil)
(defthm window-split
  (implies (and (rational-listp xs) (rationalp k)) (equal (+ (loop$ for x in xs when (< x k) sum 1) (loop$ for x in xs when (equal x k) sum 1) (loop$ for x in xs when (> x k) sum 1)) (len xs)))
  :rule-classes nil)
(defthm replace-twice
  (implies (not (member-equal b xs)) (equal (loop$ for y in (loop$ for x in xs collect (if (equal x a) b x)) collect (if (equal y b) a y)) (true-list-fix xs)))
  :rule-classes nil)
(defthm update-by-loop
  (implies (and (natp n) (< n (len xs)) (true-listp xs)) (equal (loop$ for x in xs as i from 0 to (len xs) collect (if (equal i n) v x)) (update-nth n v xs)))
  :rule-classes nil)
(defthm drop-by-loop
  (implies (and (natp n) (true-listp xs)) (equal (loop$ for x in xs as i from 0 to (len xs) when (<= n i) collect x) (nthcdr n xs)))
  :rule-classes nil)
(defthm dot-append
  (implies (equal (len a) (len c)) (equal (dot (append a b) (append c d)) (+ (dot a c) (dot b d))))
  :rule-classes nil)
(defthm reverse-zip
  (implies (and (true-listp a) (true-listp b) (equal (len a) (len b))) (equal (zipl (reverse a) (reverse b)) (reverse (zipl a b))))
  :rule-classes nil)
