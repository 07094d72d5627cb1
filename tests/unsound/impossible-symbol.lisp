; Proves nil: CASE-MATCH makes P::A, though P imports A.
(defpkg "P" '(a))
(defun odd-one (x)
  (if (consp x) (or (odd-one (car x)) (odd-one (cdr x)))
    (and (symbolp x) (not (equal (intern-in-package-of-symbol (symbol-name x) x) x)))))
(defthm none (not (odd-one x)) :rule-classes nil)
(defthm anything (implies (odd-one fn) (equal (collect$+ fn g l) 7)) :hints (("Goal" :use (:instance none (x fn)))))
; refused: the conjecture is false
(defthm seven (equal (loop$ for e in l collect (case-match e (p::!a t))) 7) :rule-classes nil
  :hints (("Goal" :in-theory '(anything (odd-one)))))
(thm nil :hints (("Goal" :use (:instance seven (l nil)) :in-theory (disable anything))))
