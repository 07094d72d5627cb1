; A false warrant: F reaches APPLY$ through a constraint. ACL2 8.5 accepts this too; its 8.8 notes record a fix.
(include-book "projects/apply/top" :dir :system)
(encapsulate (((g *) => *))
  (local (defun g (x) (not (apply$ x (list x)))))
  (defthm g-is (equal (g x) (not (apply$ x (list x)))) :rule-classes nil))
; refused: it reaches apply$ and calls G, which has no badge
(defun$ f (x) (g x))
(defthm never (not (warrant f)) :rule-classes nil
  :hints (("Goal" :use ((:instance g-is (x 'f)) (:instance apply$-f (args '(f)))))))
(thm (implies (warrant f) (equal 1 2)) :hints (("Goal" :use never)))
