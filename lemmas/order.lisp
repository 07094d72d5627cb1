; Lists in order. A claim about order becomes one about a least or a greatest member, and so about members.
(in-package "SCION")

(include-book "bags")
(include-book "typed-lists")

(defun least (x) (if (and (consp (cdr x)) (< (least (cdr x)) (car x))) (least (cdr x)) (car x)))
(defun greatest (x) (if (and (consp (cdr x)) (< (car x) (greatest (cdr x)))) (greatest (cdr x)) (car x)))
(defun in-order (x) (or (atom x) (atom (cdr x)) (and (<= (car x) (least (cdr x))) (in-order (cdr x)))))

(defthm the-least-is-a-member (implies (consp x) (member-equal (least x) x))
  :rule-classes ((:forward-chaining :trigger-terms ((least x)))))
(defthm the-greatest-is-a-member (implies (consp x) (member-equal (greatest x) x))
  :rule-classes ((:forward-chaining :trigger-terms ((greatest x)))))
(defthm no-member-is-less (implies (member-equal e x) (<= (least x) e))
  :rule-classes ((:linear :trigger-terms ((least x)))))
(defthm no-member-is-greater (implies (member-equal e x) (<= e (greatest x)))
  :rule-classes ((:linear :trigger-terms ((greatest x)))))

(defthm least-of-append
  (equal (least (append x y))
         (cond ((atom x) (least y)) ((and (consp y) (< (least y) (least x))) (least y)) (t (least x)))))
(defthm in-order-of-append
  (equal (in-order (append x y))
         (and (in-order x) (in-order y) (or (atom x) (atom y) (<= (greatest x) (least y))))))

(defthm a-bag-has-one-order
  (implies (and (same-bag x y) (in-order x) (in-order y) (rational-listp x) (rational-listp y)) (equal x y))
  :rule-classes :forward-chaining)
