; Programs whose proofs need the search by elements, a ghost variable, a mode or a loop inside a loop.
(in-package "ACL2")

(include-book "projects/apply/top" :dir :system)

; Tables

(defun tablep (h w tab)
  (and (true-listp tab) (equal (len tab) h)
       (loop$ for line in tab always (and (integer-listp line) (equal (len line) w)))))
(defun$ down (c tab) (loop$ for line in tab collect (nth c line)))
(defun flip (w tab) (loop$ for c from 0 to (- w 1) collect (down c tab)))
(defun$ dot (p q) (loop$ for a in p as b in q sum (* a b)))
(defun scale (f tab) (loop$ for line in tab collect (loop$ for a in line collect (* f a))))
(defun outer (p q) (loop$ for a in p collect (loop$ for b in q collect (* a b))))
(defun grand-total (tab) (loop$ for line in tab sum (loop$ for a in line sum a)))
(defun act (tab p) (loop$ for line in tab collect (dot line p)))

(defthm scaling-keeps-the-shape
  (implies (and (warrant collect$+) (integerp f) (tablep h w tab)) (tablep h w (scale f tab)))
  :rule-classes nil)

(defthm flipping-commutes-with-scaling
  (implies (and (warrant collect$+ down) (natp w) (tablep h w tab))
           (equal (flip w (scale f tab)) (scale f (flip w tab))))
  :rule-classes nil)

(defthm flipping-an-outer-product-swaps-its-factors
  (implies (warrant collect$+ down) (equal (flip (len q) (outer p q)) (outer q p)))
  :rule-classes nil)

(defthm flipping-keeps-the-grand-total
  (implies (and (warrant sum$ down) (natp w) (tablep h w tab))
           (equal (grand-total (flip w tab)) (grand-total tab)))
  :rule-classes nil)

(defthm the-flipped-table-is-adjoint
  (implies (and (warrant dot down) (tablep (len p) (len q) tab))
           (equal (dot p (act tab q)) (dot (act (flip (len q) tab) p) q)))
  :rule-classes nil)

; Sums

(defthm cauchy-schwarz
  (implies (and (rational-listp p) (rational-listp q) (equal (len p) (len q)))
           (<= (* (dot p q) (dot p q)) (* (loop$ for a in p sum (* a a)) (loop$ for b in q sum (* b b)))))
  :rule-classes nil)

; Every index

(defun sweep-zeros (arr)
  (loop$ with a = arr with i = 0 with kept = 0
         do :measure (nfix (- (len arr) i))
         (cond ((<= (len arr) i) (return (cons kept a)))
               ((equal (nth i a) 0) (setq i (+ i 1)))
               (t (progn (setq a (update-nth i (nth kept a) (update-nth kept (nth i a) a)))
                         (setq kept (+ kept 1))
                         (setq i (+ i 1)))))))

(defthm sweeping-puts-the-zeros-last
  (let ((kept (car (sweep-zeros arr))) (out (cdr (sweep-zeros arr))))
    (loop$ for k from 0 to (- (len arr) 1) always (iff (equal (nth k out) 0) (<= kept k))))
  :rule-classes nil)

(defthm sweeping-keeps-the-sum
  (equal (loop$ for a in (cdr (sweep-zeros arr)) sum a) (loop$ for a in arr sum a))
  :rule-classes nil)

(defun lower-bound (v a)
  (loop$ with lo = 0 with hi = (len a)
         do :measure (nfix (- hi lo))
         (if (< lo hi)
             (if (< (nth (floor (+ lo hi) 2) a) v) (setq lo (+ 1 (floor (+ lo hi) 2))) (setq hi (floor (+ lo hi) 2)))
           (return lo))))

(defthm all-before-the-lower-bound-are-less
  (implies (and (integerp v) (integer-listp a) (loop$ for k from 0 to (- (len a) 2) always (<= (nth k a) (nth (+ k 1) a))))
           (loop$ for k from 0 to (- (lower-bound v a) 1) always (< (nth k a) v)))
  :rule-classes nil)

; History

(defun differences (xs)
  (loop$ with rest = xs with last = 0 with out = nil
         do (if (endp rest)
                (return out)
              (progn (setq out (cons (- (car rest) last) out)) (setq last (car rest)) (setq rest (cdr rest))))))

(defthm differences-sum-to-the-last-element
  (implies (and (integer-listp xs) (consp xs)) (equal (loop$ for d in (differences xs) sum d) (car (last xs))))
  :rule-classes nil)

(defun rolling-hash (codes)
  (loop$ with rest = codes with h = 0
         do (if (endp rest) (return h) (progn (setq h (mod (+ (* 31 h) (car rest)) 101)) (setq rest (cdr rest))))))
(defun horner (codes)
  (loop$ with rest = codes with v = 0
         do (if (endp rest) (return v) (progn (setq v (+ (* 31 v) (car rest))) (setq rest (cdr rest))))))

(defthm a-rolling-hash-may-reduce-at-the-end
  (implies (nat-listp codes) (equal (rolling-hash codes) (mod (horner codes) 101)))
  :rule-classes nil)

; Modes

(defun lift (top calls)
  (loop$ with rest = calls with floor = 0 with way = :up
         do :measure (len rest)
         (if (endp rest)
             (return floor)
           (progn (setq floor (if (eq way :up) (+ floor 1) (- floor 1)))
                  (setq way (cond ((equal floor top) :down) ((equal floor 0) :up) (t way)))
                  (setq rest (cdr rest))))))

(defthm the-lift-stays-in-its-shaft
  (implies (posp top) (and (<= 0 (lift top calls)) (<= (lift top calls) top)))
  :rule-classes nil)

(defun quotes-closedp (chars)
  (loop$ with rest = chars with mode = :outside
         do (cond ((endp rest) (return (eq mode :outside)))
                  ((eq (car rest) 'mark) (progn (setq mode (if (eq mode :outside) :inside :outside)) (setq rest (cdr rest))))
                  (t (setq rest (cdr rest))))))

(defthm quotes-close-when-the-marks-are-even
  (iff (quotes-closedp chars) (evenp (loop$ for c in chars when (eq c 'mark) sum 1)))
  :rule-classes nil)

; A loop inside a loop

(defun$ sink (e xs)
  (loop$ with rest = xs with over = nil
         do (if (and (consp rest) (< e (car rest)))
                (progn (setq over (cons (car rest) over)) (setq rest (cdr rest)))
              (return (revappend over (cons e rest))))))
(defun sort-down (xs)
  (loop$ with rest = xs with out = nil
         do (if (endp rest) (return out) (progn (setq out (sink (car rest) out)) (setq rest (cdr rest))))))

(defthm sorting-keeps-the-sum
  (implies (warrant sink) (equal (loop$ for x in (sort-down xs) sum x) (loop$ for x in xs sum x)))
  :rule-classes nil)
