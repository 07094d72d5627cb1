; Lists and loops, index by index. These rules have their triggers under HIDE, so only the search by elements uses them.
(in-package "SCION")

(include-book "arrays")
(include-book "scions")
(include-book "fancy-scions")

(defthm nth-of-tails (equal (nth n (tails x)) (and (< (nfix n) (len x)) (nthcdr n x))))
(defthm nth-of-numbered
  (implies (integerp i)
           (and (equal (nth n (numbered x i)) (and (< (nfix n) (len x)) (list (nth n x) (+ i (nfix n)))))
                (equal (nth n (numbered-first x i)) (and (< (nfix n) (len x)) (list (+ i (nfix n)) (nth n x)))))))
(defthm nth-of-cdr (equal (nth n (cdr x)) (nth (+ 1 (nfix n)) x))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (nth n (cdr x)))))))

; What is false of a list is false at some index.

(defun first-index$ (truth fn x)
  (if (and (consp x) (not (iff truth (apply$ fn (list (car x)))))) (+ 1 (first-index$ truth fn (cdr x))) 0))
(defthm always$-fails-at-an-index
  (let ((k (first-index$ nil fn x)))
    (implies (not (always$ fn x)) (and (< k (len x)) (not (apply$ fn (list (nth k x)))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (always$ fn x)))))))
(defthm thereis$-holds-at-an-index
  (let ((k (first-index$ t fn x)))
    (implies (thereis$ fn x) (and (< k (len x)) (apply$ fn (list (nth k x))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (thereis$ fn x))))))

(defun first-index$+ (truth fn g x)
  (if (and (consp x) (not (iff truth (apply$ fn (list g (car x)))))) (+ 1 (first-index$+ truth fn g (cdr x))) 0))
(defthm always$+-fails-at-an-index
  (let ((k (first-index$+ nil fn g x)))
    (implies (not (always$+ fn g x)) (and (< k (len x)) (not (apply$ fn (list g (nth k x)))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (always$+ fn g x)))))))
(defthm thereis$+-holds-at-an-index
  (let ((k (first-index$+ t fn g x)))
    (implies (thereis$+ fn g x) (and (< k (len x)) (apply$ fn (list g (nth k x))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (thereis$+ fn g x))))))

(defun misfit-index (kind x)
  (if (and (consp x) (case kind (0 (natp (car x))) (1 (integerp (car x))) (otherwise (rationalp (car x)))))
      (+ 1 (misfit-index kind (cdr x)))
    0))
(defthm nat-listp-fails-at-an-index
  (implies (and (not (nat-listp x)) (true-listp x))
           (and (< (misfit-index 0 x) (len x)) (not (natp (nth (misfit-index 0 x) x)))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (nat-listp x)))))))
(defthm integer-listp-fails-at-an-index
  (implies (and (not (integer-listp x)) (true-listp x))
           (and (< (misfit-index 1 x) (len x)) (not (integerp (nth (misfit-index 1 x) x)))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (integer-listp x)))))))
(defthm rational-listp-fails-at-an-index
  (implies (and (not (rational-listp x)) (true-listp x))
           (and (< (misfit-index 2 x) (len x)) (not (rationalp (nth (misfit-index 2 x) x)))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (rational-listp x)))))))

; A list that falls between two cells falls between two neighbours. The search offers ASCENDING where tests support it.
(defun ascending (x)
  (or (atom x) (atom (cdr x)) (and (<= (car x) (cadr x)) (ascending (cdr x)))))
(defun fall-index (i j x)
  (declare (xargs :measure (nfix (- j i))))
  (if (and (natp i) (natp j) (< i j) (<= (nth i x) (nth (+ 1 i) x))) (fall-index (+ 1 i) j x) (nfix i)))
(defthm a-fall-has-a-step
  (let ((k (fall-index i j x)))
    (implies (and (natp i) (integerp j) (<= i j) (< (nth j x) (nth i x)))
             (and (<= i k) (< k j) (< (nth (+ 1 k) x) (nth k x)))))
  :hints (("Goal" :induct (fall-index i j x) :in-theory (disable nth)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (ascending x) (nth i x) (nth j x)))))))

(in-theory (disable first-index$ first-index$+ misfit-index fall-index))

; What is true of a list is true at each index that the goal speaks of. The search offers NEIGHBOUR of those that the
; rules above have named and of the two beside each, and when that is not enough, of those beside the goal's own.
(defun neighbour (k) k)

(defthm a-stranger-is-at-no-index
  (implies (and (not (member-equal e x)) (< (nfix k) (len x))) (not (equal (nth k x) e)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (member-equal e x)) (nth k x)))))))

(local (defthm always$-at-any-index (implies (and (always$ fn x) (< (nfix k) (len x))) (apply$ fn (list (nth k x))))
         :rule-classes nil))
(defthm always$-at-an-index
  (implies (and (always$ fn x) (< (nfix k) (len x))) (apply$ fn (list (nth k x))))
  :hints (("Goal" :use (:instance always$-at-any-index (x x))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (always$ fn x) (nth k x)))))))
(defthm always$-at-the-first-index
  (implies (and (always$ fn x) (consp x)) (apply$ fn (list (car x))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (always$ fn x) (car x)))))))
(defthm always$-at-a-number
  (implies (and (always$ fn (from-to-by i j 1)) (integerp k) (integerp i) (integerp j) (<= i k) (<= k j))
           (apply$ fn (list k)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (always$ fn (from-to-by i j 1)) (nth k y)))
                                                    (hide (list (always$ fn (from-to-by i j 1)) (neighbour k)))))))
(defthm always$-at-a-tail
  (implies (and (always$ fn (tails x)) (natp k) (< k (len x))) (apply$ fn (list (nthcdr k x))))
  :hints (("Goal" :use (:instance always$-at-any-index (x (tails x)))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (always$ fn (tails x)) (neighbour k)))))))

(local (defthm always$+-at-any-index (implies (and (always$+ fn g x) (< (nfix k) (len x))) (apply$ fn (list g (nth k x))))
         :rule-classes nil))
(defthm always$+-at-an-index
  (implies (and (always$+ fn g (loop$-as (list x))) (< (nfix k) (len x))) (apply$ fn (list g (list (nth k x)))))
  :hints (("Goal" :use (:instance always$+-at-any-index (x (loop$-as (list x))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (always$+ fn g (loop$-as (list x))) (nth k x)))))))
(defthm always$+-at-the-first-index
  (implies (and (always$+ fn g (loop$-as (list x))) (consp x)) (apply$ fn (list g (list (car x)))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (always$+ fn g (loop$-as (list x))) (car x)))))))
(defthm always$+-at-a-number
  (implies (and (always$+ fn g (loop$-as (list (from-to-by i j 1)))) (integerp k) (integerp i) (integerp j) (<= i k) (<= k j))
           (apply$ fn (list g (list k))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (always$+ fn g (loop$-as (list (from-to-by i j 1)))) (nth k y)))
                                                    (hide (list (always$+ fn g (loop$-as (list (from-to-by i j 1)))) (neighbour k)))))))
(defthm always$+-at-an-index-of-two-lists
  (implies (and (always$+ fn g (loop$-as (list x y))) (< (nfix k) (len x)) (< (nfix k) (len y)))
           (apply$ fn (list g (list (nth k x) (nth k y)))))
  :hints (("Goal" :use (:instance always$+-at-any-index (x (loop$-as (list x y))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (always$+ fn g (loop$-as (list x y))) (nth k x)))))))

(local (defthm thereis$-at-any-index (implies (and (not (thereis$ fn x)) (< (nfix k) (len x))) (not (apply$ fn (list (nth k x)))))
         :rule-classes nil))
(defthm thereis$-at-an-index
  (implies (and (not (thereis$ fn x)) (< (nfix k) (len x))) (not (apply$ fn (list (nth k x)))))
  :hints (("Goal" :use (:instance thereis$-at-any-index (x x))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (thereis$ fn x)) (nth k x)))))))
(defthm thereis$-at-the-first-index
  (implies (and (not (thereis$ fn x)) (consp x)) (not (apply$ fn (list (car x)))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (thereis$ fn x)) (car x)))))))
(defthm thereis$-at-a-number
  (implies (and (not (thereis$ fn (from-to-by i j 1))) (integerp k) (integerp i) (integerp j) (<= i k) (<= k j))
           (not (apply$ fn (list k))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (thereis$ fn (from-to-by i j 1))) (nth k y)))
                                                    (hide (list (not (thereis$ fn (from-to-by i j 1))) (neighbour k)))))))
(defthm thereis$-at-a-tail
  (implies (and (not (thereis$ fn (tails x))) (natp k) (< k (len x))) (not (apply$ fn (list (nthcdr k x)))))
  :hints (("Goal" :use (:instance thereis$-at-any-index (x (tails x)))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (thereis$ fn (tails x))) (neighbour k)))))))

(local (defthm thereis$+-at-any-index (implies (and (not (thereis$+ fn g x)) (< (nfix k) (len x))) (not (apply$ fn (list g (nth k x)))))
         :rule-classes nil))
(defthm thereis$+-at-an-index
  (implies (and (not (thereis$+ fn g (loop$-as (list x)))) (< (nfix k) (len x))) (not (apply$ fn (list g (list (nth k x))))))
  :hints (("Goal" :use (:instance thereis$+-at-any-index (x (loop$-as (list x))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (thereis$+ fn g (loop$-as (list x)))) (nth k x)))))))
(defthm thereis$+-at-the-first-index
  (implies (and (not (thereis$+ fn g (loop$-as (list x)))) (consp x)) (not (apply$ fn (list g (list (car x))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (thereis$+ fn g (loop$-as (list x)))) (car x)))))))
(defthm thereis$+-at-a-number
  (implies (and (not (thereis$+ fn g (loop$-as (list (from-to-by i j 1))))) (integerp k) (integerp i) (integerp j) (<= i k) (<= k j))
           (not (apply$ fn (list g (list k)))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (thereis$+ fn g (loop$-as (list (from-to-by i j 1))))) (nth k y)))
                                                    (hide (list (not (thereis$+ fn g (loop$-as (list (from-to-by i j 1))))) (neighbour k)))))))
(defthm thereis$+-at-an-index-of-two-lists
  (implies (and (not (thereis$+ fn g (loop$-as (list x y)))) (< (nfix k) (len x)) (< (nfix k) (len y)))
           (not (apply$ fn (list g (list (nth k x) (nth k y))))))
  :hints (("Goal" :use (:instance thereis$+-at-any-index (x (loop$-as (list x y))))))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (list (not (thereis$+ fn g (loop$-as (list x y)))) (nth k x)))))))

; Sums and counts when one cell changes

(defthm loop$-as-of-update-nth
  (implies (< (nfix n) (len x)) (equal (loop$-as (list (update-nth n v x))) (update-nth n (list v) (loop$-as (list x))))))
(defthm sum$-update-nth
  (implies (< (nfix n) (len x))
           (equal (sum$ fn (update-nth n v x)) (+ (sum$ fn x) (- (apply$ fn (list v)) (apply$ fn (list (nth n x))))))))
(defthm sum$+-update-nth
  (implies (< (nfix n) (len x))
           (equal (sum$+ fn g (update-nth n v x))
                  (+ (sum$+ fn g x) (- (apply$ fn (list g v)) (apply$ fn (list g (nth n x))))))))
(defthm filtered-sum$-update-nth
  (implies (< (nfix n) (len x))
           (equal (sum$ fn (when$ p (update-nth n v x)))
                  (+ (sum$ fn (when$ p x)) (- (sum$ fn (when$ p (list v))) (sum$ fn (when$ p (list (nth n x)))))))))
(defthm filtered-sum$+-update-nth
  (implies (< (nfix n) (len x))
           (equal (sum$+ fn g (when$+ p h (update-nth n v x)))
                  (+ (sum$+ fn g (when$+ p h x))
                     (- (sum$+ fn g (when$+ p h (list v))) (sum$+ fn g (when$+ p h (list (nth n x)))))))))
