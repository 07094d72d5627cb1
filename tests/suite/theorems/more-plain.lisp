; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun ascp (xs) (loop$ for tl on xs always (or (endp (cdr tl)) (<= (car tl) (cadr tl)))))
(defun strictp (xs) (loop$ for tl on xs always (or (endp (cdr tl)) (< (car tl) (cadr tl)))))
(defun dedup (xs) (loop$ for tl on xs when (not (member-equal (car tl) (cdr tl))) collect (car tl)))
(defun squeeze (xs) (loop$ for tl on xs when (or (endp (cdr tl)) (not (equal (car tl) (cadr tl)))) collect (car tl)))
(defun stutter (xs) (loop$ for x in xs append (list x x)))
(defun everyother (xs) (if (endp xs) nil (cons (car xs) (everyother (cddr xs)))))
(defthm dedup-builtin
  (equal (dedup xs) (remove-duplicates-equal xs))
  :rule-classes nil)
(defthm dedup-idem
  (equal (dedup (dedup xs)) (dedup xs))
  :rule-classes nil)
(defthm squeeze-member
  (iff (member-equal e (squeeze xs)) (member-equal e xs))
  :rule-classes nil)
(defthm squeeze-stutter
  (equal (squeeze (stutter xs)) (squeeze xs))
  :rule-classes nil)
(defthm squeeze-car
  (equal (car (squeeze xs)) (car xs))
  :rule-classes nil)
(defthm squeeze-asc
  (implies (ascp xs) (ascp (squeeze xs)))
  :rule-classes nil)
(defthm strict-distinct
  (implies (strictp xs) (no-duplicatesp-equal xs))
  :rule-classes nil)
(defthm asc-filter
  (implies (ascp xs) (ascp (loop$ for x in xs when (evenp x) collect x)))
  :rule-classes nil)
(defthm asc-shift
  (implies (ascp xs) (ascp (loop$ for x in xs collect (+ x 1))))
  :rule-classes nil)
(defthm asc-first-least
  (implies (and (ascp xs) (member-equal e xs)) (<= (car xs) e))
  :rule-classes nil)
(defthm asc-until-when
  (implies (ascp xs) (equal (loop$ for x in xs until (< 5 x) collect x) (loop$ for x in xs when (<= x 5) collect x)))
  :rule-classes nil)
(defthm asc-append
  (implies (ascp (append a b)) (and (ascp a) (ascp b)))
  :rule-classes nil)
(defthm asc-nth
  (implies (and (ascp xs) (natp i) (natp j) (<= i j) (< j (len xs))) (<= (nth i xs) (nth j xs)))
  :rule-classes nil)
(defthm unstutter
  (equal (everyother (stutter xs)) (true-list-fix xs))
  :rule-classes nil)
(defthm stutter-nth
  (implies (natp n) (equal (nth (* 2 n) (stutter xs)) (nth n xs)))
  :rule-classes nil)
(defthm last-by-on
  (implies (consp xs) (equal (loop$ for tl on xs thereis (and (endp (cdr tl)) tl)) (last xs)))
  :rule-classes nil)
(defthm nth-tails
  (implies (and (natp n) (< n (len xs))) (equal (nth n (loop$ for tl on xs collect tl)) (nthcdr n xs)))
  :rule-classes nil)
(defthm tail-lens
  (equal (loop$ for tl on xs collect (len tl)) (reverse (loop$ for i from 1 to (len xs) collect i)))
  :rule-classes nil)
(defthm until-take
  (equal (loop$ for x in xs until (stringp x) collect x) (take (loop$ for x in xs until (stringp x) sum 1) xs))
  :rule-classes nil)
(defthm negate-filter
  (implies (rational-listp xs) (equal (loop$ for y in (loop$ for x in xs collect (- x)) when (< 0 y) sum y) (- (loop$ for x in xs when (< x 0) sum x))))
  :rule-classes nil)
