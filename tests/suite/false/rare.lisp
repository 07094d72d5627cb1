; Model-written conjectures that are false only for rare values.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun$ sq (x) (* x x))
(defun$ primep (n) (and (< 1 n) (loop$ for d from 2 to (- n 1) always (not (equal (mod n d) 0)))))
(defun$ fact (n) (if (zp n) 1 (* n (fact (- n 1)))))
(defun$ fib (n) (cond ((zp n) 0) ((equal n 1) 1) (t (+ (fib (- n 1)) (fib (- n 2))))))
(defun ascp (xs) (loop$ for tail on xs always (or (endp (cdr tail)) (<= (car tail) (cadr tail)))))
(defun$ twice (fn x) (apply$ fn (list (apply$ fn (list x)))))
(defthm about-euler (implies (and (warrant primep) (natp n)) (primep (+ (* n n) n 41))) :rule-classes nil)
(defthm about-big-const
  (implies (nat-listp l) (not (equal (loop$ for x in l sum x) 987654321987)))
  :rule-classes nil)
(defthm about-cube-root (implies (natp n) (not (equal (* n n n) 1881676371789154860897069))) :rule-classes nil)
(defthm about-long-list (implies (true-listp l) (< (loop$ for x in l sum 1) 3000)) :rule-classes nil)
(defthm about-long-distinct (implies (and (nat-listp l) (no-duplicatesp-equal l)) (< (len l) 40)) :rule-classes nil)
(defthm about-long-ascending
  (implies (and (nat-listp l) (ascp l) (equal (len l) 12)) (equal (car l) (car (last l))))
  :rule-classes nil)
(defthm about-exp-beats (implies (and (natp n) (< 1 n)) (< (expt 2 n) (* n n n n n n))) :rule-classes nil)
(defthm about-fact-beats (implies (and (warrant fact) (natp n)) (<= (fact n) (expt 20 n))) :rule-classes nil)
(defthm about-magic-symbol (loop$ for x in l always (not (equal x 'open-sesame))) :rule-classes nil)
(defthm about-magic-nested
  (loop$ for x in l always (not (and (consp x) (equal (car x) 'key) (equal (cdr x) "secret"))))
  :rule-classes nil)
(defthm about-magic-string (implies (stringp s) (not (equal (reverse s) "emases"))) :rule-classes nil)
(defthm about-wrap64
  (implies (nat-listp l) (loop$ for x in l always (equal (mod x 18446744073709551616) x)))
  :rule-classes nil)
(defthm about-wrap-square
  (implies (nat-listp l) (loop$ for x in l always (equal (logand (* x x) 4294967295) (* x x))))
  :rule-classes nil)
(defthm about-narrow-gap
  (implies (rational-listp l) (loop$ for x in l always (or (<= x 1000/1001) (<= 1 x))))
  :rule-classes nil)
(defthm about-sqrt-gap (implies (rationalp x) (not (and (< 199/100 (* x x)) (< (* x x) 2)))) :rule-classes nil)
(defthm about-three-equal
  (implies (and (nat-listp l) (equal (len l) 3) (equal (loop$ for x in l sum x) 100)) (not (equal (car l) 37)))
  :rule-classes nil)
(defthm about-sum-squares-hit
  (implies (and (natp n) (< 1 n)) (not (equal (loop$ for i from 1 to n sum (* i i)) 4900)))
  :rule-classes nil)
(defthm about-sum-cubes-hit
  (implies (natp n) (not (equal (loop$ for i from 1 to n sum (* i i i)) 250500250000)))
  :rule-classes nil)
(defthm about-fib-hit (implies (natp n) (not (equal (fib n) 6765))) :rule-classes nil)
(defthm about-step-large
  (implies (and (natp n) (posp k)) (implies (< 1000 k) (<= (len (loop$ for i from 0 to n by k collect i)) 1)))
  :rule-classes nil)
(defthm about-fn-commute (equal (collect$ f (collect$ g l)) (collect$ g (collect$ f l))) :rule-classes nil)
(defthm about-fn-idem (equal (twice f x) (apply$ f (list x))) :rule-classes nil)
(defthm about-fn-until (equal (until$ f (when$ g l)) (when$ g (until$ f l))) :rule-classes nil)
(defthm about-fn-append (equal (len (append$ f l)) (len l)) :rule-classes nil)
(defthm about-fn-sum-nonneg (<= 0 (sum$ f l)) :rule-classes nil)
(defthm about-fancy-globals (equal (sum$+ f g l) (sum$+ f nil l)) :rule-classes nil)
(defthm about-complex-abs
  (implies (acl2-number-listp l) (loop$ for x in l always (equal (* (abs x) (abs x)) (abs (* x x)))))
  :rule-classes nil)
(defthm about-package
  (implies (and (symbolp a) (symbolp b) (equal (symbol-name a) (symbol-name b)))
           (equal (loop$ for x in l collect a) (loop$ for x in l collect b)))
  :rule-classes nil)
(defthm about-do-measure
  (implies (integerp n)
           (equal (loop$ with k = n do :measure (nfix k) (if (equal k 0) (return 7) (setq k (- k 1)))) 7))
  :rule-classes nil)
(defthm about-do-big
  (implies (natp n)
           (< (loop$ with k = n
                     with s = 0
                     do :measure (nfix k) (if (zp k) (return s) (progn (setq s (+ s k)) (setq k (- k 1)))))
              1000000))
  :rule-classes nil)
(defthm about-matrix
  (implies (and (warrant sum$) (loop$ for r in m always (and (nat-listp r) (equal (len r) 3))) (equal (len m) 3))
           (<= (loop$ for r in m sum (loop$ for x in r sum x)) (* 3 (loop$ for r in m sum (car r)))))
  :rule-classes nil)
(defthm about-deep (not (equal (car (cdr (car (cdr (cdr x))))) 42)) :rule-classes nil)
(defthm about-alist
  (implies (and (alistp a) (assoc-equal 'x a) (assoc-equal 'y a) (assoc-equal 'z a))
           (equal (cdr (assoc-equal 'x a)) (cdr (assoc-equal 'z a))))
  :rule-classes nil)
(defthm about-nth-far (implies (nat-listp l) (not (equal (nth 50 l) 9))) :rule-classes nil)
(defthm about-len-exact (implies (equal (len l) 100) (equal (loop$ for x in l sum x) 0)) :rule-classes nil)
(defthm about-square-mod
  (implies (nat-listp l) (loop$ for x in l always (implies (equal (mod (* x x) 10007) 1) (< x 2))))
  :rule-classes nil)
