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

(local (defthm bags-share-members (implies (same-bag x y) (iff (member-equal e x) (member-equal e y)))
         :hints (("Goal" :use (occurrences-in-the-same-bag members-occur (:instance members-occur (x y)))
                  :in-theory (disable occurrences-in-the-same-bag same-bag)))
         :rule-classes nil))
(local (defthm the-first-is-least (implies (and (in-order x) (member-equal e x)) (<= (car x) e)) :rule-classes nil))
(local (defthm bags-in-order-start-alike
         (implies (and (same-bag x y) (in-order x) (in-order y) (rational-listp x) (rational-listp y))
                  (equal (car x) (car y)))
         :hints (("Goal" :use ((:instance bags-share-members (e (car x))) (:instance bags-share-members (e (car y)))
                               (:instance the-first-is-least (e (car y))) (:instance the-first-is-least (x y) (e (car x))))
                  :in-theory (disable same-bag in-order)))
         :rule-classes :forward-chaining))
(defthm a-bag-has-one-order
  (implies (and (same-bag x y) (in-order x) (in-order y) (rational-listp x) (rational-listp y)) (equal x y))
  :hints (("Goal" :induct (same-bag x y)))
  :rule-classes :forward-chaining)
