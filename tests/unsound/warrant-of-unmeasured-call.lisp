; A false warrant: the LET hides a recursive call from the measure.
(include-book "projects/apply/top" :dir :system)
; refused: ALWAYS$ must be given a lambda object directly
(defun$ f (x)
  (declare (xargs :loop$-recursion t :measure (acl2-count x)))
  (if (consp x)
      (loop$ for e in x collect (f e))
    (let ((fn '(lambda (e) (f e))))
      (not (always$ fn (list x))))))
(defthm liar (implies (and (warrant f) (atom x)) (equal (f x) (not (f x)))) :rule-classes nil
  :hints (("Goal" :use f :in-theory (disable f (f)))))
(thm (implies (warrant f) (equal 1 2)) :hints (("Goal" :use (:instance liar (x 0)) :in-theory (disable f (f)))))
