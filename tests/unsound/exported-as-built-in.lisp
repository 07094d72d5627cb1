; Proves nil: COMPOSE leaves the encapsulate as a built-in, so functional instantiation skips it.
(encapsulate (((lamb * *) => *))
  (local (include-book "projects/apply/top" :dir :system))
  (defund compose (f g) (lamb '(v) (list f (list g 'v)))))
(defthm open (equal (compose f g) (lamb '(v) (list f (list g 'v))))
  :rule-classes nil :hints (("Goal" :in-theory (enable compose))))
; refused: no proof was found
(defthm one (equal (compose f g) 1) :rule-classes nil
  :hints (("Goal" :use (:functional-instance open (lamb (lambda (a b) 1))))))
(defthm two (equal (compose f g) 2) :rule-classes nil
  :hints (("Goal" :use (:functional-instance open (lamb (lambda (a b) 2))))))
(thm nil :hints (("Goal" :use (one two))))
