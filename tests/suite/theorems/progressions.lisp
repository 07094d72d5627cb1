; Model-written theorems about ranges with steps and shifts.
(in-package "ACL2")
(include-book "projects/apply/top" :dir :system)
(defun$ tri (n) (loop$ for i from 1 to n sum i))
(defthm about-by-len
  (implies (and (integerp lo) (integerp hi) (<= lo hi) (posp k))
           (equal (len (loop$ for i from lo to hi by k collect i)) (+ 1 (floor (- hi lo) k))))
  :rule-classes nil)
(defthm about-by-sum
  (implies (and (integerp a) (natp n) (posp d))
           (equal (* 2 (loop$ for i from a to (+ a (* n d)) by d sum i)) (* (+ n 1) (+ (* 2 a) (* n d)))))
  :rule-classes nil)
(defthm about-symmetric (implies (natp n) (equal (loop$ for i from (- n) to n sum (* i i i)) 0)) :rule-classes nil)
(defthm about-shift
  (implies (and (integerp lo) (integerp hi) (integerp k))
           (equal (loop$ for i from (+ lo k) to (+ hi k) collect (* i i))
                  (loop$ for i from lo to hi collect (* (+ i k) (+ i k)))))
  :rule-classes nil)
(defthm about-last
  (implies (and (natp n) (posp k)) (equal (car (last (loop$ for i from 0 to n by k collect i))) (- n (mod n k))))
  :rule-classes nil)
(defthm about-nicomachus
  (implies (natp n) (equal (loop$ for i from 1 to n sum (* i i i)) (* (tri n) (tri n))))
  :rule-classes nil)
(defthm about-tri-add
  (implies (and (natp a) (natp b)) (equal (tri (+ a b)) (+ (tri a) (tri b) (* a b))))
  :rule-classes nil)
(defthm about-tri-inj (implies (and (natp a) (natp b) (equal (tri a) (tri b))) (equal a b)) :rule-classes nil)
(defthm about-recip-tri
  (implies (and (warrant tri) (natp n)) (equal (loop$ for i from 1 to n sum (/ (tri i))) (/ (* 2 n) (+ n 1))))
  :rule-classes nil)
(defthm about-halves
  (implies (natp n) (equal (loop$ for i from 0 to (* 2 n) sum (floor i 2)) (* n n)))
  :rule-classes nil)
(defthm about-first-square
  (implies (natp n)
           (let ((r (loop$ for i from 0 to n thereis (and (<= n (* i i)) i)))) (and (natp r) (<= n (* r r)))))
  :rule-classes nil)
(defthm about-subrange
  (implies (and (integerp a) (integerp b) (integerp c) (integerp d) (<= a b) (<= c d))
           (subsetp-equal (loop$ for i from b to c collect i) (loop$ for i from a to d collect i)))
  :rule-classes nil)
(defthm about-intersect
  (implies (and (integerp a) (integerp b) (integerp c) (integerp d))
           (equal (intersection-equal (loop$ for i from a to b collect i) (loop$ for i from c to d collect i))
                  (loop$ for i from (max a c) to (min b d) collect i)))
  :rule-classes nil)
(defthm about-alt-squares
  (implies (natp n) (equal (loop$ for i from 1 to n sum (* (expt -1 i) i i)) (* (expt -1 n) (tri n))))
  :rule-classes nil)
(defthm about-min-sum
  (implies (and (natp n) (natp k) (<= k n))
           (equal (loop$ for i from 1 to n sum (min i k)) (+ (tri k) (* k (- n k)))))
  :rule-classes nil)
(defthm about-make-list
  (implies (natp n) (equal (loop$ for i from 1 to n collect c) (make-list n :initial-element c)))
  :rule-classes nil)
(defthm about-string-chars
  (implies (stringp s) (equal (loop$ for i from 0 to (- (length s) 1) collect (char s i)) (coerce s 'list)))
  :rule-classes nil)
