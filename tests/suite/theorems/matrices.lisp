; Model-written theorems about matrices and pairs.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun cross (xs ys) (loop$ for x in xs append (loop$ for y in ys collect (cons x y))))
(defun gt (rows) (loop$ for row in rows sum (loop$ for x in row sum x)))
(defun madd (as bs) (loop$ for a in as as b in bs collect (loop$ for x in a as y in b collect (+ x y))))
(defun mv* (rows vs) (loop$ for row in rows collect (loop$ for a in row as v in vs sum (* a v))))
(defun column (j rows) (loop$ for r in rows collect (nth j r)))
(defun diff (xs ys) (loop$ for x in xs when (loop$ for y in ys always (not (equal x y))) collect x))
(defun inversions (xs) (loop$ for tl on xs sum (loop$ for y in (cdr tl) when (< y (car tl)) sum 1)))
(defun ascp (xs) (loop$ for tail on xs always (or (endp (cdr tail)) (<= (car tail) (cadr tail)))))
(defun ident (n) (loop$ for i from 1 to n collect (loop$ for j from 1 to n collect (if (equal i j) 1 0))))
(defun pairs (xs) (loop$ for tail on xs append (loop$ for y in (cdr tail) collect (cons (car tail) y))))
(defthm about-cross-len
  (implies (warrant collect$+) (equal (len (cross xs ys)) (* (len xs) (len ys))))
  :rule-classes nil)
(defthm about-cross-nodup
  (implies (and (warrant collect$+) (no-duplicatesp-equal xs) (no-duplicatesp-equal ys))
           (no-duplicatesp-equal (cross xs ys)))
  :rule-classes nil)
(defthm about-cross-sum
  (implies (warrant collect$+)
           (equal (loop$ for p in (cross xs ys) sum (* (car p) (cdr p)))
                  (* (loop$ for x in xs sum x) (loop$ for y in ys sum y))))
  :rule-classes nil)
(defthm about-cross-mono
  (implies (and (warrant collect$+) (subsetp-equal xs us) (subsetp-equal ys vs))
           (subsetp-equal (cross xs ys) (cross us vs)))
  :rule-classes nil)
(defthm about-madd-comm (implies (warrant collect$+ loop$-as) (equal (madd as bs) (madd bs as))) :rule-classes nil)
(defthm about-madd-total
  (implies (and (warrant collect$+ sum$)
                (equal (len as) (len bs))
                (loop$ for a in as as b in bs always (equal (len a) (len b))))
           (equal (gt (madd as bs)) (+ (gt as) (gt bs))))
  :rule-classes nil)
(defthm about-diff-is
  (implies (warrant always$+) (equal (diff xs ys) (set-difference-equal xs ys)))
  :rule-classes nil)
(defthm about-diff-twice
  (implies (warrant always$+) (equal (diff (diff xs ys) zs) (diff xs (append ys zs))))
  :rule-classes nil)
(defthm about-inversions-zero
  (implies (warrant sum$+ when$+) (iff (equal (inversions xs) 0) (ascp xs)))
  :rule-classes nil)
(defthm about-inversions-bound
  (implies (warrant sum$+ when$+) (<= (* 2 (inversions xs)) (* (len xs) (- (len xs) 1))))
  :rule-classes nil)
(defthm about-ident-total
  (implies (and (warrant collect$+ sum$) (natp n)) (equal (gt (ident n)) n))
  :rule-classes nil)
(defthm about-pairs-members
  (implies (and (warrant collect$+) (member-equal (cons a b) (pairs xs)))
           (and (member-equal a xs) (member-equal b xs)))
  :rule-classes nil)
(defthm about-pairs-products
  (implies (warrant collect$+)
           (equal (+ (* 2 (loop$ for p in (pairs xs) sum (* (car p) (cdr p)))) (loop$ for x in xs sum (* x x)))
                  (* (loop$ for x in xs sum x) (loop$ for x in xs sum x))))
  :rule-classes nil)
(defthm about-exists-forall
  (implies (and (warrant always$+ thereis$+) (loop$ for x in xs thereis (loop$ for y in ys always (< x y))))
           (loop$ for y in ys always (loop$ for x in xs thereis (< x y))))
  :rule-classes nil)
(defthm about-triangle
  (implies (and (warrant sum$) (natp n))
           (equal (* 6 (loop$ for i from 1 to n sum (loop$ for j from 1 to i sum j))) (* n (+ n 1) (+ n 2))))
  :rule-classes nil)
(defthm about-rev-rows
  (implies (and (warrant collect$) (true-list-listp rows))
           (equal (reverse (loop$ for r in rows append r)) (loop$ for r in (reverse rows) append (reverse r))))
  :rule-classes nil)
