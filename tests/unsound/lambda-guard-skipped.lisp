; A wrong value: the guard of a lambda passed to a user's scion is never checked.
(defun$ each (fn l) (declare (xargs :guard (and (apply$-guard fn '(nil)) (true-listp l)))) (collect$ fn l))
(defun zps (l) (declare (xargs :guard (true-listp l))) (each (lambda$ (n) (declare (xargs :guard (natp n))) (zp n)) l))
(thm (equal (zps '(-1)) '(t)))
; refused: (NATP N), is false for N = -1
(assert-event (equal (zps '(-1)) '(nil)))
