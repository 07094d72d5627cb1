; The functions that including projects/apply/loop defines, to suggest inductions.
; After a change, make its certificate again: scion certify --axioms-only src/builtins/books/loop

(include-book "projects/apply/base" :dir :system)

(defun from-to-by-down (i j)
  (declare (xargs :measure (nfix (- (+ 1 (ifix j)) (ifix i)))))
  (and (integerp j) (<= (ifix i) j) (append (from-to-by-down i (- j 1)) (list j))))
(defun loop$-as-hint-2 (lst1 lst2)
  (and (consp lst1) (consp lst2) (loop$-as-hint-2 (cdr lst1) (cdr lst2))))
