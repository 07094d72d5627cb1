; A false warrant: the included book gives the badged :program function H another body.
(include-book "projects/apply/top" :dir :system)
(defun h (x) (declare (xargs :mode :program)) x)
(defbadge h)
(defun$ f (x) (apply$ 'h (list x)))
; refused: H is in use for a definition with another body
(include-book "books/other-body")
(defwarrant h)
(defthm never (not (warrant f h)) :rule-classes nil
  :hints (("Goal" :use ((:instance f (x 0)) (:instance h (x 0)) (:instance apply$-h (args '(0)))) :in-theory (disable f h (f) (h)))))
(thm (implies (warrant f h) (equal 1 2)) :hints (("Goal" :use never)))
