; Not the same event, though the body is.
(defun f (x y) (declare (xargs :measure (len x))) (if (and (consp x) (consp y)) (f (cdr x) (cdr y)) 0))
; refused: F is defined already, with another measure
(defun f (x y) (declare (xargs :measure (len y))) (if (and (consp x) (consp y)) (f (cdr x) (cdr y)) 0))
