; A false warrant: a user may define a name that APPLY$ treats as a primitive.
; refused: ADD-@PAR-SUFFIX is built into ACL2
(defun add-@par-suffix (x) (not (apply$ x (list x))))
(defun$ f (x) (add-@par-suffix x))
(defthm never (not (warrant f)) :rule-classes nil
  :hints (("Goal" :use ((:instance f (x 'f)) (:instance add-@par-suffix (x 'f)) (:instance apply$-f (args '(f)))) :in-theory (theory 'minimal-theory))))
(thm (implies (warrant f) (equal 1 2)) :hints (("Goal" :use never)))
