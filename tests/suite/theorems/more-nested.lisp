; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun flat (m) (loop$ for r in m append r))
(defun cross (a b) (loop$ for x in a append (loop$ for y in b collect (cons x y))))
(defun msum (m) (loop$ for r in m sum (loop$ for x in r sum x)))
(defun col (j m) (loop$ for r in m collect (nth j r)))
(defun outer (a b) (loop$ for x in a collect (loop$ for y in b collect (* x y))))
(defun mv* (m v) (loop$ for r in m collect (loop$ for x in r as y in v sum (* x y))))
(defun ident (n) (loop$ for i from 1 to n collect (loop$ for j from 1 to n collect (if (equal i j) 1 0))))
(defthm cross-len
  (implies (warrant collect$+) (equal (len (cross a b)) (* (len a) (len b))))
  :rule-classes nil)
(defthm outer-sum
  (implies (warrant sum$ collect$+) (equal (msum (outer a b)) (* (loop$ for x in a sum x) (loop$ for y in b sum y))))
  :rule-classes nil)
(defthm swap-sums
  (implies (warrant sum$+) (equal (loop$ for x in a sum (loop$ for y in b sum (* x (+ y 1)))) (loop$ for y in b sum (loop$ for x in a sum (* x (+ y 1))))))
  :rule-classes nil)
(defthm flat-sum
  (implies (warrant sum$) (equal (loop$ for x in (flat m) sum x) (msum m)))
  :rule-classes nil)
(defthm flat-map
  (implies (warrant collect$) (equal (loop$ for x in (flat m) collect (* 2 x)) (flat (loop$ for r in m collect (loop$ for x in r collect (* 2 x))))))
  :rule-classes nil)
(defthm flat-reverse
  (implies (true-list-listp m) (equal (reverse (flat m)) (flat (reverse (loop$ for r in m collect (reverse r))))))
  :rule-classes nil)
(defthm flat-member
  (iff (member-equal e (flat m)) (loop$ for r in m thereis (member-equal e r)))
  :rule-classes nil)
(defthm rect-len
  (implies (loop$ for r in m always (equal (len r) w)) (equal (len (flat m)) (* w (len m))))
  :rule-classes nil)
(defthm triangle-count
  (implies (and (warrant sum$) (natp n)) (equal (loop$ for i from 1 to n sum (loop$ for j from 1 to i sum 1)) (/ (* n (+ n 1)) 2)))
  :rule-classes nil)
(defthm tetra
  (implies (and (warrant sum$) (natp n)) (equal (* 6 (loop$ for i from 1 to n sum (loop$ for j from 1 to i sum j))) (* n (+ n 1) (+ n 2))))
  :rule-classes nil)
(defthm table-total
  (implies (and (warrant sum$+) (natp n)) (equal (* 4 (loop$ for i from 1 to n sum (loop$ for j from 1 to n sum (* i j)))) (* n n (+ n 1) (+ n 1))))
  :rule-classes nil)
(defthm ident-total
  (implies (and (warrant sum$ collect$+) (natp n)) (equal (msum (ident n)) n))
  :rule-classes nil)
(defthm ident-square
  (implies (and (warrant collect$+) (natp n)) (loop$ for r in (ident n) always (equal (len r) n)))
  :rule-classes nil)
(defthm mv-add
  (implies (and (warrant sum$+) (equal (len u) (len v))) (equal (mv* m (loop$ for x in u as y in v collect (+ x y))) (loop$ for x in (mv* m u) as y in (mv* m v) collect (+ x y))))
  :rule-classes nil)
(defthm col-outer
  (implies (and (warrant collect$+) (natp j) (< j (len b))) (equal (col j (outer a b)) (loop$ for x in a collect (* x (nth j b)))))
  :rule-classes nil)
(defthm cross-distinct
  (implies (and (warrant collect$+) (no-duplicatesp-equal a) (no-duplicatesp-equal b)) (no-duplicatesp-equal (cross a b)))
  :rule-classes nil)
(defthm all-pairs-less
  (implies (and (warrant always$+) (consp b) (loop$ for x in a always (loop$ for y in b always (< x y))) (loop$ for y in b always (loop$ for z in c always (< y z)))) (loop$ for x in a always (loop$ for z in c always (< x z))))
  :rule-classes nil)
(defthm exists-forall
  (implies (and (warrant always$+ thereis$+) (loop$ for x in a thereis (loop$ for y in b always (<= x y)))) (loop$ for y in b always (loop$ for x in a thereis (<= x y))))
  :rule-classes nil)
(defthm col-sum-below
  (implies (and (warrant sum$) (loop$ for r in m always (nat-listp r))) (<= (loop$ for r in m sum (car r)) (msum m)))
  :rule-classes nil)
(defthm cross-cars
  (implies (warrant collect$+) (subsetp-equal (strip-cars (cross a b)) a))
  :rule-classes nil)
