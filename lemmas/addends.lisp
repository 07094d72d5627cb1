; Sums, addend by addend. The search gathers the sums of a goal into the TOTAL of one list, and looks at one ADDEND of that.
(in-package "SCION")

(include-book "indices")

(defun total (x) (if (consp x) (+ (car x) (total (cdr x))) 0))
(defun addend (k x) (fix (nth k x)))

(defthm total-of-append (equal (total (append x y)) (+ (total x) (total y))))
(defthm total-of-revappend (equal (total (revappend x y)) (+ (total x) (total y))))
(defthm total-of-collect$ (equal (total (collect$ fn x)) (sum$ fn x)))
(defthm total-of-collect$+ (equal (total (collect$+ fn g x)) (sum$+ fn g x)))

(defthm addend-of-collect$
  (equal (addend k (collect$ fn x)) (if (< (nfix k) (len x)) (fix (apply$ fn (list (nth k x)))) 0)))
(defthm addend-of-collect$+
  (equal (addend k (collect$+ fn g x)) (if (< (nfix k) (len x)) (fix (apply$ fn (list g (nth k x)))) 0)))

; A sum has the type of its addends.
(defthm natp-of-sum$ (implies (nat-listp (collect$ fn x)) (natp (sum$ fn x)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (natp (sum$ fn x))))))))
(defthm integerp-of-sum$ (implies (integer-listp (collect$ fn x)) (integerp (sum$ fn x)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (integerp (sum$ fn x))))))))
(defthm rationalp-of-sum$ (implies (rational-listp (collect$ fn x)) (rationalp (sum$ fn x)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (rationalp (sum$ fn x))))))))
(defthm natp-of-sum$+ (implies (nat-listp (collect$+ fn g x)) (natp (sum$+ fn g x)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (natp (sum$+ fn g x))))))))
(defthm integerp-of-sum$+ (implies (integer-listp (collect$+ fn g x)) (integerp (sum$+ fn g x)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (integerp (sum$+ fn g x))))))))
(defthm rationalp-of-sum$+ (implies (rational-listp (collect$+ fn g x)) (rationalp (sum$+ fn g x)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (rationalp (sum$+ fn g x))))))))

; C times one list, plus another
(defun add-multiple (c x y)
  (declare (xargs :measure (+ (len x) (len y))))
  (and (or (consp x) (consp y)) (cons (+ (* c (car x)) (car y)) (add-multiple c (cdr x) (cdr y)))))
(defthm total-of-add-multiple (equal (total (add-multiple c x y)) (+ (* c (total x)) (total y))))
(defthm addend-of-add-multiple (equal (addend k (add-multiple c x y)) (+ (* c (addend k x)) (addend k y))))

; One addend, at index I
(defun placed (i v) (if (zp i) (list v) (cons 0 (placed (- i 1) v))))
(defthm total-of-placed (equal (total (placed i v)) (fix v)))
(defthm addend-of-placed (equal (addend k (placed i v)) (if (equal (nfix k) (nfix i)) (fix v) 0)))

; The addends of a filtered sum, each in its place
(defun masked (flags x) (and (consp x) (cons (if (car flags) (car x) 0) (masked (cdr flags) (cdr x)))))
(defthm total-of-masked
  (and (equal (total (masked (collect$ p x) (collect$ fn x))) (sum$ fn (when$ p x)))
       (equal (total (masked (collect$+ p h x) (collect$+ fn g x))) (sum$+ fn g (when$+ p h x)))))
(defthm addend-of-masked (equal (addend k (masked flags x)) (if (nth k flags) (addend k x) 0)))

; A table of M rows and N columns, whose entries FN gives, sums to the same either way.
(defun row (fn g i n) (and (posp n) (append (row fn g i (- n 1)) (list (apply$ fn (list i (- n 1) g))))))
(defun column (fn g j m) (and (posp m) (append (column fn g j (- m 1)) (list (apply$ fn (list (- m 1) j g))))))
(defun row-totals (fn g m n) (and (posp m) (append (row-totals fn g (- m 1) n) (list (total (row fn g (- m 1) n))))))
(defun column-totals (fn g m n)
  (and (posp n) (append (column-totals fn g m (- n 1)) (list (total (column fn g (- n 1) m))))))

(local (defthm lengths-in-a-table
         (and (equal (len (row fn g i n)) (nfix n)) (equal (len (column fn g j n)) (nfix n))
              (equal (len (row-totals fn g n m)) (nfix n)) (equal (len (column-totals fn g m n)) (nfix n)))))
(defthm addend-of-a-row
  (equal (addend k (row fn g i n)) (if (< (nfix k) (nfix n)) (fix (apply$ fn (list i (nfix k) g))) 0))
  :hints (("Goal" :induct (row fn g i n))))
(defthm addend-of-a-column
  (equal (addend k (column fn g j m)) (if (< (nfix k) (nfix m)) (fix (apply$ fn (list (nfix k) j g))) 0))
  :hints (("Goal" :induct (column fn g j m))))
(defthm addend-of-row-totals
  (equal (addend k (row-totals fn g m n)) (if (< (nfix k) (nfix m)) (total (row fn g (nfix k) n)) 0))
  :hints (("Goal" :induct (row-totals fn g m n))))
(defthm addend-of-column-totals
  (equal (addend k (column-totals fn g m n)) (if (< (nfix k) (nfix n)) (total (column fn g (nfix k) m)) 0))
  :hints (("Goal" :induct (column-totals fn g m n))))
(local (defthm columns-lose-their-last-row
         (equal (total (column-totals fn g m n))
                (if (posp m) (+ (total (column-totals fn g (- m 1) n)) (total (row fn g (- m 1) n))) 0))
         :hints (("Goal" :induct (column-totals fn g m n)))
         :rule-classes nil))
(defthm sums-exchange (equal (total (column-totals fn g m n)) (total (row-totals fn g m n)))
  :hints (("Goal" :induct (row-totals fn g m n) :use columns-lose-their-last-row)))

; A total that is negative, or not zero, has an addend that is.
(defun negative-index (x) (if (and (consp x) (<= 0 (car x))) (+ 1 (negative-index (cdr x))) 0))
(defun nonzero-index (x) (if (and (consp x) (equal (fix (car x)) 0)) (+ 1 (nonzero-index (cdr x))) 0))
(defthm a-negative-total-has-a-negative-addend
  (implies (< (total x) 0) (< (addend (negative-index x) x) 0))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (< (total x) 0))))))
(defthm a-nonzero-total-has-a-nonzero-addend
  (implies (not (equal (total x) 0)) (not (equal (addend (nonzero-index x) x) 0)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (equal (total x) 0)))))))

(in-theory (disable add-multiple placed masked row column row-totals column-totals negative-index nonzero-index))
