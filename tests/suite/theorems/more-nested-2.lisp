; Model-written theorems that the prover proves, kept so that it goes on proving them.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun msum (m) (loop$ for r in m sum (loop$ for x in r sum x)))
(defun madd (a b) (loop$ for r in a as s in b collect (loop$ for x in r as y in s collect (+ x y))))
(defun tr (m n) (loop$ for j from 0 to (- n 1) collect (loop$ for r in m collect (nth j r))))
(defun prs (xs) (loop$ for tl on xs append (loop$ for y in (cdr tl) collect (cons (car tl) y))))
(defthm madd-comm
  (implies (warrant collect$+) (equal (madd a b) (madd b a)))
  :rule-classes nil)
(defthm madd-assoc
  (implies (warrant collect$+) (equal (madd (madd a b) c) (madd a (madd b c))))
  :rule-classes nil)
(defthm tr-entry
  (implies (and (warrant collect$+) (natp i) (natp j) (natp n) (< j n)) (equal (nth i (nth j (tr m n))) (nth j (nth i m))))
  :rule-classes nil)
(defthm tr-sum
  (implies (and (warrant collect$+ sum$) (natp n) (loop$ for r in m always (equal (len r) n))) (equal (msum (tr m n)) (msum m)))
  :rule-classes nil)
(defthm square-of-sum
  (implies (warrant sum$+) (equal (loop$ for x in a sum (loop$ for y in a sum (* x y))) (expt (loop$ for x in a sum x) 2)))
  :rule-classes nil)
(defthm antisym
  (implies (warrant sum$+) (equal (loop$ for x in a sum (loop$ for y in a sum (- x y))) 0))
  :rule-classes nil)
(defthm pairs-product
  (implies (warrant collect$+) (equal (* 2 (loop$ for p in (prs a) sum (* (car p) (cdr p)))) (- (expt (loop$ for x in a sum x) 2) (loop$ for x in a sum (* x x)))))
  :rule-classes nil)
(defthm pairs-differ
  (implies (and (warrant collect$+) (no-duplicatesp-equal a)) (loop$ for p in (prs a) always (not (equal (car p) (cdr p)))))
  :rule-classes nil)
(defthm triangle-swap
  (implies (and (warrant sum$ sum$+) (natp n)) (equal (loop$ for i from 1 to n sum (loop$ for j from 1 to i sum j)) (loop$ for j from 1 to n sum (loop$ for i from j to n sum j))))
  :rule-classes nil)
(defthm flat-assoc
  (implies (warrant append$) (equal (loop$ for r in (loop$ for m in c append m) append r) (loop$ for m in c append (loop$ for r in m append r))))
  :rule-classes nil)
(defthm filter-rows
  (implies (warrant when$ collect$) (equal (loop$ for r in m append (loop$ for x in r when (natp x) collect x)) (loop$ for x in (loop$ for r in m append r) when (natp x) collect x)))
  :rule-classes nil)
(defthm any-any
  (implies (warrant thereis$+) (iff (loop$ for x in a thereis (loop$ for y in b thereis (< x y))) (loop$ for y in b thereis (loop$ for x in a thereis (< x y)))))
  :rule-classes nil)
(defthm rank-bound
  (implies (warrant sum$+ when$+) (let ((n (len a))) (loop$ for r in (loop$ for x in a collect (loop$ for y in a when (< y x) sum 1)) always (< r n))))
  :rule-classes nil)
(defthm sorted-all-pairs
  (implies (warrant always$+) (iff (loop$ for tl on a always (loop$ for y in (cdr tl) always (<= (car tl) y))) (loop$ for x in a as y in (cdr a) always (<= x y))))
  :rule-classes nil)
(defthm grid-size
  (implies (and (warrant collect$+) (natp m) (natp n)) (equal (len (loop$ for i from 1 to m append (loop$ for j from 1 to n collect (cons i j)))) (* m n)))
  :rule-classes nil)
(defthm grid-flat
  (implies (and (warrant collect$+) (natp m) (natp n)) (equal (loop$ for i from 0 to (- m 1) append (loop$ for j from 0 to (- n 1) collect (+ (* i n) j))) (loop$ for k from 0 to (- (* m n) 1) collect k)))
  :rule-classes nil)
