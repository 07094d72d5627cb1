; Lists as arrays: what UPDATE-NTH leaves alone.
(in-package "SCION")

(include-book "typed-lists")

(defthm consp-of-update-nth (consp (update-nth n v x)) :rule-classes :type-prescription)
(defthm update-nth-of-its-own-value
  (implies (< (nfix n) (len x)) (equal (update-nth n (nth n x) x) x)))
(defthm nthcdr-past-an-update
  (implies (< (nfix n) (nfix m)) (equal (nthcdr m (update-nth n v x)) (nthcdr m x))))
(defthm take-before-an-update
  (implies (<= (nfix m) (nfix n)) (equal (take m (update-nth n v x)) (take m x))))
(defthm nthcdr-of-nthcdr (equal (nthcdr m (nthcdr n x)) (nthcdr (+ (nfix m) (nfix n)) x)))
(defthm nthcdr-past-the-end
  (implies (and (<= (len x) (nfix n)) (true-listp x)) (equal (nthcdr n x) nil)))
(defthm nth-of-make-list-ac
  (equal (nth m (make-list-ac n v ac)) (if (< (nfix m) (nfix n)) v (nth (- (nfix m) (nfix n)) ac))))

(defthm equal-tails-have-equal-cells
  (implies (and (equal (nthcdr n x) (nthcdr n y)) (syntaxp (not (equal x y))) (natp n) (integerp m) (<= n m))
           (equal (nth m x) (nth m y)))
  :hints (("Goal" :use ((:instance nth-of-nthcdr (m (- m n))) (:instance nth-of-nthcdr (m (- m n)) (x y)))
           :in-theory (disable nth-of-nthcdr)))
  :rule-classes ((:linear :trigger-terms ((nth m x)))))
(defthm equal-tails-have-equal-tails
  (implies (and (equal (nthcdr n x) (nthcdr n y)) (natp n) (integerp m) (<= n m))
           (equal (equal (nthcdr m x) (nthcdr m y)) t))
  :hints (("Goal" :use ((:instance nthcdr-of-nthcdr (m (- m n))) (:instance nthcdr-of-nthcdr (m (- m n)) (x y)))
           :in-theory (disable nthcdr-of-nthcdr))))

(defthm nat-listp-of-update-nth
  (implies (and (nat-listp x) (natp v) (<= (nfix n) (len x))) (nat-listp (update-nth n v x))))
(defthm integer-listp-of-update-nth
  (implies (and (integer-listp x) (integerp v) (<= (nfix n) (len x))) (integer-listp (update-nth n v x))))
(defthm rational-listp-of-update-nth
  (implies (and (rational-listp x) (rationalp v) (<= (nfix n) (len x))) (rational-listp (update-nth n v x))))
(defthm nat-listp-of-nthcdr (implies (nat-listp x) (nat-listp (nthcdr n x))))
(defthm integer-listp-of-nthcdr (implies (integer-listp x) (integer-listp (nthcdr n x))))
(defthm rational-listp-of-nthcdr (implies (rational-listp x) (rational-listp (nthcdr n x))))

(local (defthm lengths-of-equal-appends
         (implies (not (equal (len x) (len y))) (not (equal (append x z) (append y z))))
         :hints (("Goal" :use (len-of-append (:instance len-of-append (y z)) (:instance len-of-append (x y) (y z)))
                  :in-theory (disable len-of-append)))))
(defthm append-cancels-on-the-right
  (equal (equal (append x z) (append y z)) (equal (true-list-fix x) (true-list-fix y)))
  :hints (("Goal" :use ((:instance take-of-len-of-append (y z)) (:instance take-of-len-of-append (x y) (y z))
                        (:instance append-of-true-list-fix (y z)) (:instance append-of-true-list-fix (x y) (y z))
                        lengths-of-equal-appends)
           :in-theory (disable take-of-len-of-append append-of-true-list-fix lengths-of-equal-appends))))
