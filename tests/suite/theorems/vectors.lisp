; Model-written theorems about vectors, positions and prefixes.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun dot (us vs) (loop$ for u in us as v in vs sum (* u v)))
(defun zip2 (xs ys) (loop$ for x in xs as y in ys collect (cons x y)))
(defun vadd (us vs) (loop$ for u in us as v in vs collect (+ u v)))
(defun pos-of (e xs) (loop$ for x in xs as i from 0 to (len xs) thereis (and (equal x e) i)))
(defun positions (e xs) (loop$ for x in xs as i from 0 to (len xs) when (equal x e) collect i))
(defun unit (k n) (loop$ for i from 0 to (- n 1) collect (if (equal i k) 1 0)))
(defun prefixp2 (xs ys) (and (<= (len xs) (len ys)) (loop$ for x in xs as y in ys always (equal x y))))
(defun rotate (k xs) (loop$ for i from 0 to (- (len xs) 1) collect (nth (mod (+ i k) (len xs)) xs)))
(defthm about-vadd-assoc (equal (vadd (vadd a b) c) (vadd a (vadd b c))) :rule-classes nil)
(defthm about-parallelogram
  (implies (equal (len a) (len b)) (equal (dot (vadd a b) (vadd a b)) (+ (dot a a) (* 2 (dot a b)) (dot b b))))
  :rule-classes nil)
(defthm about-zip-pairlis (implies (<= (len xs) (len ys)) (equal (zip2 xs ys) (pairlis$ xs ys))) :rule-classes nil)
(defthm about-zip-lookup
  (implies (and (no-duplicatesp-equal xs) (natp n) (< n (len xs)) (equal (len xs) (len ys)))
           (equal (cdr (assoc-equal (nth n xs) (zip2 xs ys))) (nth n ys)))
  :rule-classes nil)
(defthm about-pos-nth (implies (member-equal e xs) (equal (nth (pos-of e xs) xs) e)) :rule-classes nil)
(defthm about-pos-position (implies (true-listp xs) (equal (pos-of e xs) (position-equal e xs))) :rule-classes nil)
(defthm about-positions-len
  (equal (len (positions e xs)) (loop$ for x in xs when (equal x e) sum 1))
  :rule-classes nil)
(defthm about-positions-nodup (no-duplicatesp-equal (positions e xs)) :rule-classes nil)
(defthm about-prefix-trans (implies (and (prefixp2 a b) (prefixp2 b c)) (prefixp2 a c)) :rule-classes nil)
(defthm about-prefix-take
  (implies (and (true-listp a) (prefixp2 a b)) (equal (take (len a) b) a))
  :rule-classes nil)
(defthm about-prefix-anti
  (implies (and (true-listp a) (true-listp b) (prefixp2 a b) (prefixp2 b a)) (equal a b))
  :rule-classes nil)
(defthm about-neighbours
  (implies (and (rational-listp xs) (consp xs))
           (equal (loop$ for x in xs as y in (cdr xs) sum (- y x)) (- (car (last xs)) (car xs))))
  :rule-classes nil)
(defthm about-weights
  (implies (and (nat-listp ws)
                (rational-listp xs)
                (rationalp m)
                (loop$ for x in xs always (<= x m))
                (equal (len ws) (len xs)))
           (<= (dot ws xs) (* m (loop$ for w in ws sum w))))
  :rule-classes nil)
(defthm about-threshold-mono
  (implies (<= a b) (<= (loop$ for x in xs when (< b x) sum 1) (loop$ for x in xs when (< a x) sum 1)))
  :rule-classes nil)
(defthm about-even-index
  (equal (loop$ for x in xs as i from 0 to (len xs) when (evenp i) collect x) (evens xs))
  :rule-classes nil)
