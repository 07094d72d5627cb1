; Lists as sets.
(in-package "SCION")

(include-book "lists")

; MEMBER

(defthm member-needs-a-cons (implies (member-equal e x) (consp x)) :rule-classes :forward-chaining)
(defthm true-listp-of-member (implies (true-listp x) (true-listp (member-equal e x)))
  :rule-classes :type-prescription)
(defthm car-of-member (equal (car (member-equal e x)) (and (member-equal e x) e)))
(defthm member-of-car (implies (consp x) (member-equal (car x) x)))
(defthm member-of-append
  (iff (member-equal e (append x y)) (or (member-equal e x) (member-equal e y))))
(defthm member-of-revappend
  (iff (member-equal e (revappend x y)) (or (member-equal e x) (member-equal e y))))
(defthm member-of-true-list-fix (iff (member-equal e (true-list-fix x)) (member-equal e x)))
(defthm member-of-remove
  (iff (member-equal e (remove-equal a x)) (and (member-equal e x) (not (equal e a)))))
(defthm member-of-remove1
  (implies (not (equal e a)) (iff (member-equal e (remove1-equal a x)) (member-equal e x))))
(defthm member-of-remove-duplicates (iff (member-equal e (remove-duplicates-equal x)) (member-equal e x)))
(defthm member-of-union
  (iff (member-equal e (union-equal x y)) (or (member-equal e x) (member-equal e y))))
(defthm member-of-intersection
  (iff (member-equal e (intersection-equal x y)) (and (member-equal e x) (member-equal e y))))
(defthm member-of-set-difference
  (iff (member-equal e (set-difference-equal x y)) (and (member-equal e x) (not (member-equal e y)))))
(defthm member-of-make-list-ac
  (iff (member-equal e (make-list-ac n v ac)) (or (and (posp n) (equal e v)) (member-equal e ac))))
(defthm member-of-nth (implies (< (nfix n) (len x)) (member-equal (nth n x) x)))

(defun member-index (e x)
  (if (and (consp x) (not (equal e (car x)))) (+ 1 (member-index e (cdr x))) 0))

(defthm a-member-has-an-index
  (implies (member-equal e x) (and (< (member-index e x) (len x)) (equal (nth (member-index e x) x) e)))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (member-equal e x))))))

(in-theory (disable member-index))

; SUBSETP

(defthm member-of-a-superset
  (implies (and (subsetp-equal x y) (member-equal e x)) (member-equal e y))
  :rule-classes (:rewrite :forward-chaining))
(defthm subsetp-of-cons (implies (subsetp-equal x y) (subsetp-equal x (cons a y))))
(defthm subsetp-is-reflexive (subsetp-equal x x))
(defthm subsetp-is-transitive (implies (and (subsetp-equal x y) (subsetp-equal y z)) (subsetp-equal x z)))
(defthm subsetp-of-append
  (equal (subsetp-equal (append x y) z) (and (subsetp-equal x z) (subsetp-equal y z))))
(defthm subsetp-of-revappend
  (equal (subsetp-equal (revappend x y) z) (and (subsetp-equal x z) (subsetp-equal y z))))
(defthm subsetp-of-union
  (equal (subsetp-equal (union-equal x y) z) (and (subsetp-equal x z) (subsetp-equal y z))))
(defthm subsetp-of-true-list-fix
  (and (equal (subsetp-equal (true-list-fix x) y) (subsetp-equal x y))
       (equal (subsetp-equal x (true-list-fix y)) (subsetp-equal x y))))
(defthm subsetp-in-append
  (and (implies (subsetp-equal x y) (subsetp-equal x (append y z)))
       (implies (subsetp-equal x z) (subsetp-equal x (append y z)))))

(defthm intersection-with-a-superset
  (implies (subsetp-equal x y) (equal (intersection-equal x y) (true-list-fix x))))
(defthm set-difference-with-a-superset (implies (subsetp-equal x y) (equal (set-difference-equal x y) nil)))
(defthm union-with-a-superset (implies (subsetp-equal x y) (equal (union-equal x y) y)))

; An element that shows one list not to be within another.
(defun stray (x y)
  (cond ((atom x) nil)
        ((member-equal (car x) y) (stray (cdr x) y))
        (t (car x))))

(defthm subsetp-fails-at-an-element
  (implies (not (subsetp-equal x y))
           (and (member-equal (stray x y) x) (not (member-equal (stray x y) y))))
  :rule-classes :forward-chaining)

(in-theory (disable stray))

; REMOVE and duplicates

(defthm remove-of-append (equal (remove-equal a (append x y)) (append (remove-equal a x) (remove-equal a y))))
(defthm remove-of-a-stranger
  (implies (not (member-equal a x))
           (and (equal (remove-equal a x) (true-list-fix x))
                (equal (remove1-equal a x) (true-list-fix x)))))
(defthm remove1-of-append
  (equal (remove1-equal a (append x y))
         (if (member-equal a x) (append (remove1-equal a x) y) (append x (remove1-equal a y)))))
(defthm true-listp-of-remove1 (implies (true-listp x) (true-listp (remove1-equal a x))))
(defthm len-of-remove (<= (len (remove-equal a x)) (len x)) :rule-classes :linear)
(defthm len-of-remove1 (implies (member-equal a x) (equal (len (remove1-equal a x)) (- (len x) 1))))
(defthm no-duplicatesp-of-remove-duplicates (no-duplicatesp-equal (remove-duplicates-equal x)))
(defthm no-duplicatesp-of-true-list-fix (equal (no-duplicatesp-equal (true-list-fix x)) (no-duplicatesp-equal x)))
(defthm no-duplicatesp-of-remove1 (implies (no-duplicatesp-equal x) (no-duplicatesp-equal (remove1-equal a x))))

(local (defun pair-off (x y)
         (if (consp x) (pair-off (cdr x) (remove1-equal (car x) y)) y)))

(local (defthm subsetp-after-remove1
         (implies (and (subsetp-equal x y) (not (member-equal a x))) (subsetp-equal x (remove1-equal a y)))))

; This brings the smaller superset at which an induction hypothesis about distinct elements is wanted.
(defthm distinct-elements-pair-off
  (implies (and (subsetp-equal x y) (no-duplicatesp-equal x) (member-equal a y) (not (member-equal a x)))
           (subsetp-equal x (remove1-equal a y)))
  :rule-classes :forward-chaining)

(defthm distinct-elements-fit-in-a-superset
  (implies (and (subsetp-equal x y) (no-duplicatesp-equal x)) (<= (len x) (len y)))
  :hints (("Goal" :induct (pair-off x y)))
  :rule-classes ((:linear :trigger-terms ((len x)))))

; INTERSECTP

(defun shared (x y)
  (cond ((atom x) nil)
        ((member-equal (car x) y) (car x))
        (t (shared (cdr x) y))))

(defthm intersectp-holds-at-an-element
  (implies (intersectp-equal x y) (and (member-equal (shared x y) x) (member-equal (shared x y) y)))
  :rule-classes :forward-chaining)

(defthm disjoint-lists-share-no-member
  (implies (and (not (intersectp-equal x y)) (member-equal e x)) (not (member-equal e y)))
  :rule-classes :forward-chaining)

(in-theory (disable shared))

(defthm no-duplicatesp-of-append
  (equal (no-duplicatesp-equal (append x y))
         (and (no-duplicatesp-equal x) (no-duplicatesp-equal y) (not (intersectp-equal x y)))))
(defthm no-duplicatesp-of-revappend
  (equal (no-duplicatesp-equal (revappend x y))
         (and (no-duplicatesp-equal x) (no-duplicatesp-equal y) (not (intersectp-equal x y)))))
