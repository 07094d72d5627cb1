; Lists as bags: a claim that two lists have the same elements as often becomes arithmetic on one element's count.
(in-package "SCION")

(include-book "sets")

(defun occurrences (e x)
  (cond ((atom x) 0)
        ((equal e (car x)) (+ 1 (occurrences e (cdr x))))
        (t (occurrences e (cdr x)))))

(defthm occurrences-in-append (equal (occurrences e (append x y)) (+ (occurrences e x) (occurrences e y))))
(defthm occurrences-in-revappend (equal (occurrences e (revappend x y)) (+ (occurrences e x) (occurrences e y))))
(defthm occurrences-in-remove1
  (equal (occurrences e (remove1-equal a x))
         (if (and (equal e a) (member-equal a x)) (- (occurrences e x) 1) (occurrences e x))))
(defthm members-occur
  (and (implies (member-equal e x) (< 0 (occurrences e x)))
       (implies (not (member-equal e x)) (<= (occurrences e x) 0)))
  :rule-classes :linear)

(defun within-bag (x y)
  (or (atom x) (and (member-equal (car x) y) (within-bag (cdr x) (remove1-equal (car x) y)))))
(defun same-bag (x y)
  (if (atom x) (atom y) (and (member-equal (car x) y) (same-bag (cdr x) (remove1-equal (car x) y)))))

; The element at which pairing off two lists fails.
(defun unpaired (x y)
  (cond ((atom x) (car y))
        ((member-equal (car x) y) (unpaired (cdr x) (remove1-equal (car x) y)))
        (t (car x))))

(defthm within-bag-fails-at-an-element
  (implies (not (within-bag x y)) (< (occurrences (unpaired x y) y) (occurrences (unpaired x y) x)))
  :rule-classes :forward-chaining)
(defthm same-bag-fails-at-an-element
  (implies (not (same-bag x y)) (not (equal (occurrences (unpaired x y) x) (occurrences (unpaired x y) y))))
  :rule-classes :forward-chaining)
(defthm occurrences-within-a-bag (implies (within-bag x y) (<= (occurrences e x) (occurrences e y)))
  :rule-classes ((:linear :trigger-terms ((occurrences e x) (occurrences e y)))))
(defthm occurrences-in-the-same-bag (implies (same-bag x y) (equal (occurrences e x) (occurrences e y)))
  :rule-classes ((:linear :trigger-terms ((occurrences e x) (occurrences e y)))))

(in-theory (disable unpaired))
