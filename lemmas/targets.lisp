; What loops range over: FROM-TO-BY for FROM, TAILS for ON, and LOOP$-AS for AS and for fancy loops.
(in-package "SCION")

(include-book "arithmetic")
(include-book "typed-lists")

; FROM-TO-BY

(defthm consp-of-from-to-by
  (equal (consp (from-to-by i j k)) (and (integerp i) (integerp j) (posp k) (<= i j))))
(defthm car-of-from-to-by (equal (car (from-to-by i j k)) (and (consp (from-to-by i j k)) i)))
(defthm integer-listp-of-from-to-by (integer-listp (from-to-by i j k)))
(defthm rational-listp-of-from-to-by (rational-listp (from-to-by i j k)))
(defthm nat-listp-of-from-to-by (implies (<= 0 i) (nat-listp (from-to-by i j k))))

(defthm members-of-from-to-by
  (implies (member-equal e (from-to-by i j k)) (and (integerp e) (<= i e) (<= e j)))
  :rule-classes :forward-chaining)

(local (defthm no-multiple-is-smaller
         (implies (and (integerp (* n (/ k))) (posp n) (posp k)) (<= k n))
         :hints (("Goal" :use (:instance floor-of-a-multiple (x n) (y k)) :cases ((< n k))))
         :rule-classes nil))

(defthm member-of-a-stepped-range
  (implies (posp k)
           (iff (member-equal e (from-to-by i j k))
                (and (integerp e) (integerp i) (integerp j) (<= i e) (<= e j) (integerp (/ (- e i) k)))))
  :hints (("Goal" :induct (from-to-by i j k) :use (:instance no-multiple-is-smaller (n (- e i))))))

(defthm member-of-from-to-by
  (iff (member-equal e (from-to-by i j 1))
       (and (integerp e) (integerp i) (integerp j) (<= i e) (<= e j))))

(defthm no-duplicatesp-of-from-to-by (no-duplicatesp-equal (from-to-by i j k)))

(defthm len-of-from-to-by-steps
  (implies (and (integerp i) (integerp j) (posp k) (<= i j))
           (equal (len (from-to-by i j k)) (+ 1 (floor (- j i) k))))
  :hints (("Goal" :induct (from-to-by i j k)
           :use (:instance floor-of-a-sum-with-the-divisor (x (- j i)) (y k)))))

(defthm len-of-from-to-by
  (equal (len (from-to-by i j 1)) (if (and (integerp i) (integerp j) (<= i j)) (+ 1 (- j i)) 0)))

(defthm nth-of-from-to-by
  (implies (and (integerp i) (integerp j) (posp k) (natp n))
           (equal (nth n (from-to-by i j k)) (and (<= (+ i (* n k)) j) (+ i (* n k))))))

(defthm nthcdr-of-from-to-by
  (implies (and (integerp i) (natp n)) (equal (nthcdr n (from-to-by i j 1)) (from-to-by (+ i n) j 1))))

(defthm take-of-from-to-by
  (implies (and (integerp i) (integerp j) (natp n) (<= (+ i n) (+ 1 j)))
           (equal (take n (from-to-by i j 1)) (from-to-by i (+ -1 i n) 1))))

(defthm append-of-adjacent-ranges
  (implies (and (integerp i) (integerp j) (integerp n) (equal m (+ 1 j)) (<= i m) (<= j n))
           (equal (append (from-to-by i j 1) (from-to-by m n 1)) (from-to-by i n 1))))

; A range also opens at its upper end, and suggests the induction that goes with that.
(defthm range-opens-at-the-top
  (equal (from-to-by i j 1)
         (if (and (integerp i) (integerp j) (<= i j))
             (append (from-to-by i (+ -1 j) 1) (list j))
           nil))
  :hints (("Goal" :use (:instance append-of-adjacent-ranges (j (+ -1 j)) (m j) (n j))
           :expand ((from-to-by j j 1))))
  :rule-classes :definition)

(defthm stepped-range-opens-at-the-top
  (implies (syntaxp (not (equal k ''1)))
           (equal (from-to-by i j k)
                  (if (and (integerp i) (integerp j) (posp k) (<= i j))
                      (append (from-to-by i (- j k) k) (list (+ i (* k (floor (- j i) k)))))
                    nil)))
  :hints (("Goal" :induct (from-to-by i j k)
           :expand ((from-to-by i (- j k) k))
           :use (:instance floor-of-a-sum-with-the-divisor (x (- j i)) (y k))))
  :rule-classes :definition)

(defun count-down (i j k)
  (declare (xargs :measure (nfix (+ 1 (- j i)))))
  (and (integerp i) (integerp j) (posp k) (<= i j) (count-down i (- j k) k)))

(defthm range-inducts-from-the-top t
  :rule-classes ((:induction :pattern (from-to-by i j k) :scheme (count-down i j k))))

; TAILS

(defthm len-of-tails (equal (len (tails x)) (len x)))
(defthm consp-of-tails (equal (consp (tails x)) (consp x)))
(defthm true-list-listp-of-tails (implies (true-listp x) (true-list-listp (tails x))))
(defthm members-of-tails
  (implies (member-equal e (tails x))
           (and (consp e)
                (member-equal (car e) x)
                (<= (acl2-count e) (acl2-count x))
                (equal (true-listp e) (true-listp x))))
  :rule-classes :forward-chaining)
(defthm tails-keep-their-types
  (implies (member-equal e (tails x))
           (and (implies (nat-listp x) (nat-listp e))
                (implies (integer-listp x) (integer-listp e))
                (implies (rational-listp x) (rational-listp e))
                (implies (symbol-listp x) (symbol-listp e))
                (implies (true-list-listp x) (true-list-listp e))))
  :rule-classes :forward-chaining)

; LOOP$-AS on one, two or three lists reads as a function of those lists.

(defthm loop$-as-opens-on-one-list
  (equal (loop$-as (list x)) (and (consp x) (cons (list (car x)) (loop$-as (list (cdr x))))))
  :hints (("Goal" :expand ((loop$-as (list x)))))
  :rule-classes :definition)

(defthm loop$-as-opens-on-two-lists
  (equal (loop$-as (list x y))
         (if (and (consp x) (consp y))
             (cons (list (car x) (car y)) (loop$-as (list (cdr x) (cdr y))))
           nil))
  :hints (("Goal" :expand ((loop$-as (list x y)))))
  :rule-classes :definition)

(defthm loop$-as-opens-on-three-lists
  (equal (loop$-as (list x y z))
         (if (and (consp x) (consp y) (consp z))
             (cons (list (car x) (car y) (car z)) (loop$-as (list (cdr x) (cdr y) (cdr z))))
           nil))
  :hints (("Goal" :expand ((loop$-as (list x y z)))))
  :rule-classes :definition)

(defun walk-2 (x y)
  (declare (xargs :measure (acl2-count x)))
  (if (consp x) (walk-2 (cdr x) (cdr y)) y))

(defun walk-3 (x y z)
  (declare (xargs :measure (acl2-count x)))
  (if (consp x) (walk-3 (cdr x) (cdr y) (cdr z)) (cons y z)))

(defthm loop$-as-inducts-on-one-list t
  :rule-classes ((:induction :pattern (loop$-as (list x)) :scheme (len x))))
(defthm loop$-as-inducts-on-two-lists t
  :rule-classes ((:induction :pattern (loop$-as (list x y)) :scheme (walk-2 x y))))
(defthm loop$-as-inducts-on-the-second-list t
  :rule-classes ((:induction :pattern (loop$-as (list x y)) :scheme (walk-2 y x))))
(defthm loop$-as-inducts-on-three-lists t
  :rule-classes ((:induction :pattern (loop$-as (list x y z)) :scheme (walk-3 x y z))))

(defthm len-of-loop$-as
  (and (equal (len (loop$-as (list x))) (len x))
       (equal (len (loop$-as (list x y))) (min (len x) (len y)))
       (equal (len (loop$-as (list x y z))) (min (len x) (min (len y) (len z))))))

(defthm consp-of-loop$-as
  (and (equal (consp (loop$-as (list x))) (consp x))
       (equal (consp (loop$-as (list x y))) (and (consp x) (consp y)))))

(defthm true-list-listp-of-loop$-as (true-list-listp (loop$-as tuple)))

(defthm loop$-as-of-append
  (and (equal (loop$-as (list (append x y))) (append (loop$-as (list x)) (loop$-as (list y))))
       (implies (equal (len x) (len u))
                (equal (loop$-as (list (append x y) (append u v)))
                       (append (loop$-as (list x u)) (loop$-as (list y v)))))))

(defthm loop$-as-of-revappend
  (and (equal (loop$-as (list (revappend x y))) (revappend (loop$-as (list x)) (loop$-as (list y))))
       (implies (equal (len x) (len u))
                (equal (loop$-as (list (revappend x y) (revappend u v)))
                       (revappend (loop$-as (list x u)) (loop$-as (list y v)))))))

(defthm loop$-as-of-true-list-fix (equal (loop$-as (list (true-list-fix x))) (loop$-as (list x))))

(defthm nth-of-loop$-as
  (and (equal (nth n (loop$-as (list x))) (and (< (nfix n) (len x)) (list (nth n x))))
       (equal (nth n (loop$-as (list x y)))
              (and (< (nfix n) (len x)) (< (nfix n) (len y)) (list (nth n x) (nth n y))))))

(defthm members-of-loop$-as-on-one-list
  (iff (member-equal e (loop$-as (list x))) (and (consp e) (not (cdr e)) (member-equal (car e) x))))

; A member of the list gives its tuple, for the lemmas that speak of a loop's members.
(defthm tuple-of-a-member
  (implies (member-equal e x) (member-equal (list e) (loop$-as (list x))))
  :rule-classes ((:forward-chaining :trigger-terms ((loop$-as (list x))))))

(defthm members-of-loop$-as-on-two-lists
  (implies (member-equal e (loop$-as (list x y)))
           (and (member-equal (car e) x) (member-equal (cadr e) y)
                (consp e) (consp (cdr e)) (not (cddr e))))
  :rule-classes :forward-chaining)

(defthm members-of-loop$-as-on-three-lists
  (implies (member-equal e (loop$-as (list x y z)))
           (and (member-equal (car e) x) (member-equal (cadr e) y) (member-equal (caddr e) z)
                (consp e) (consp (cdr e)) (consp (cddr e)) (not (cdddr e))))
  :rule-classes :forward-chaining)

; A counter that outlasts its list has no need of an upper bound.

(defun numbered (x i)
  (and (consp x) (cons (list (car x) i) (numbered (cdr x) (+ 1 i)))))

(defun numbered-first (x i)
  (and (consp x) (cons (list i (car x)) (numbered-first (cdr x) (+ 1 i)))))

(defthm len-of-numbered
  (and (equal (len (numbered x i)) (len x)) (equal (len (numbered-first x i)) (len x))))

(defthm members-of-numbered
  (implies (and (member-equal e (numbered x i)) (integerp i))
           (and (consp e) (consp (cdr e)) (not (cddr e)) (member-equal (car e) x)
                (integerp (cadr e)) (<= i (cadr e)) (< (cadr e) (+ i (len x)))
                (equal (nth (- (cadr e) i) x) (car e))))
  :rule-classes :forward-chaining)

(defthm members-of-numbered-first
  (implies (and (member-equal e (numbered-first x i)) (integerp i))
           (and (consp e) (consp (cdr e)) (not (cddr e)) (member-equal (cadr e) x)
                (integerp (car e)) (<= i (car e)) (< (car e) (+ i (len x)))
                (equal (nth (- (car e) i) x) (cadr e))))
  :rule-classes :forward-chaining)

(defthm true-list-listp-of-numbered
  (and (true-list-listp (numbered x i)) (true-list-listp (numbered-first x i))))

(defthm loop$-as-with-a-long-counter
  (implies (and (integerp i) (integerp j) (<= (+ i (len x)) (+ 1 j)))
           (and (equal (loop$-as (list x (from-to-by i j 1))) (numbered x i))
                (equal (loop$-as (list (from-to-by i j 1) x)) (numbered-first x i))))
  :hints (("Goal" :induct (numbered x i))))

; Checkpoints show a call of F as the right side of F-AS-WRITTEN.
(defthm numbered-as-written
  (implies (integerp i) (equal (numbered x i) (loop$-as (list x (from-to-by i (+ i (len x)) 1)))))
  :rule-classes nil)
(defthm numbered-first-as-written
  (implies (integerp i) (equal (numbered-first x i) (loop$-as (list (from-to-by i (+ i (len x)) 1) x))))
  :rule-classes nil)
