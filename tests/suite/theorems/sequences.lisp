; Model-written theorems about order, repetition and products in lists.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun ascp (xs) (loop$ for tail on xs always (or (endp (cdr tail)) (<= (car tail) (cadr tail)))))
(defun strictp (xs) (loop$ for tail on xs always (or (endp (cdr tail)) (< (car tail) (cadr tail)))))
(defun stutter (xs) (loop$ for x in xs append (list x x)))
(defun squeeze (xs)
  (loop$ for tail on xs when (or (endp (cdr tail)) (not (equal (car tail) (cadr tail)))) collect (car tail)))
(defun gaps (xs) (loop$ for tl on xs when (consp (cdr tl)) collect (- (cadr tl) (car tl))))
(defun first-word (cs) (loop$ for c in cs until (equal c #\Space) collect c))
(defun escape (cs) (loop$ for c in cs append (if (equal c #\\) (list c c) (list c))))
(defun unescape (cs)
  (cond ((endp cs) nil)
        ((equal (car cs) #\\) (cons (car cs) (unescape (cddr cs))))
        (t (cons (car cs) (unescape (cdr cs))))))
(defun biggest (xs) (if (endp (cdr xs)) (car xs) (max (car xs) (biggest (cdr xs)))))
(defun product (xs) (if (endp xs) 1 (* (car xs) (product (cdr xs)))))
(defthm about-squeeze-stutter (equal (squeeze (stutter xs)) (squeeze xs)) :rule-classes nil)
(defthm about-squeeze-member (iff (member-equal e (squeeze xs)) (member-equal e xs)) :rule-classes nil)
(defthm about-squeeze-reverse
  (implies (true-listp xs) (equal (squeeze (reverse xs)) (reverse (squeeze xs))))
  :rule-classes nil)
(defthm about-squeeze-strict (implies (and (rational-listp xs) (ascp xs)) (strictp (squeeze xs))) :rule-classes nil)
(defthm about-strict-nodup (implies (strictp xs) (no-duplicatesp-equal xs)) :rule-classes nil)
(defthm about-strict-span
  (implies (and (integer-listp xs) (consp xs) (strictp xs)) (<= (- (len xs) 1) (- (car (last xs)) (car xs))))
  :rule-classes nil)
(defthm about-gaps-asc
  (implies (rational-listp xs) (equal (ascp xs) (loop$ for g in (gaps xs) always (<= 0 g))))
  :rule-classes nil)
(defthm about-gaps-shift (equal (gaps (loop$ for x in xs collect (+ x 5))) (gaps xs)) :rule-classes nil)
(defthm about-stutter-asc (equal (ascp (stutter xs)) (ascp xs)) :rule-classes nil)
(defthm about-stutter-nth (implies (natp n) (equal (nth (* 2 n) (stutter xs)) (nth n xs))) :rule-classes nil)
(defthm about-stutter-evens (implies (true-listp xs) (equal (evens (stutter xs)) xs)) :rule-classes nil)
(defthm about-word-append
  (equal (first-word (append (first-word a) (cons #\Space b))) (first-word a))
  :rule-classes nil)
(defthm about-escape-round (implies (true-listp cs) (equal (unescape (escape cs)) cs)) :rule-classes nil)
(defthm about-escape-len
  (equal (len (escape cs)) (+ (len cs) (loop$ for c in cs when (equal c #\\) sum 1)))
  :rule-classes nil)
(defthm about-escape-inj
  (implies (and (true-listp a) (true-listp b) (equal (escape a) (escape b))) (equal a b))
  :rule-classes nil)
(defthm about-biggest-sum
  (implies (and (nat-listp xs) (consp xs))
           (and (<= (biggest xs) (loop$ for x in xs sum x))
                (<= (loop$ for x in xs sum x) (* (len xs) (biggest xs)))))
  :rule-classes nil)
(defthm about-biggest-neg
  (implies (and (rational-listp xs) (consp xs))
           (equal (biggest (loop$ for x in xs collect (* 3 x))) (* 3 (biggest xs))))
  :rule-classes nil)
(defthm about-product-zero
  (implies (rational-listp xs) (iff (equal (product xs) 0) (loop$ for x in xs thereis (equal x 0))))
  :rule-classes nil)
(defthm about-product-odd
  (implies (integer-listp xs) (equal (oddp (product xs)) (loop$ for x in xs always (oddp x))))
  :rule-classes nil)
(defthm about-product-sign
  (implies (and (rational-listp xs) (not (member-equal 0 xs)))
           (equal (< 0 (product xs)) (evenp (loop$ for x in xs when (< x 0) sum 1))))
  :rule-classes nil)
(defthm about-bernoulli
  (implies (and (rational-listp xs) (loop$ for x in xs always (<= 0 x)))
           (<= (+ 1 (loop$ for x in xs sum x)) (product (loop$ for x in xs collect (+ 1 x)))))
  :rule-classes nil)
(defthm about-powers
  (implies (nat-listp xs)
           (equal (product (loop$ for x in xs collect (expt 2 x))) (expt 2 (loop$ for x in xs sum x))))
  :rule-classes nil)
(defthm about-suffix-sums
  (implies (warrant sum$)
           (equal (loop$ for tl on xs sum (loop$ for x in tl sum x))
                  (loop$ for x in xs as i from 1 to (len xs) sum (* i x))))
  :rule-classes nil)
(defthm about-append-asc
  (implies (and (ascp xs) (ascp ys) (loop$ for x in xs always (<= x (car ys)))) (ascp (append xs ys)))
  :rule-classes nil)
