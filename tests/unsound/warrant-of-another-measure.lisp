; The book has shown that its own measure is a natural number, and this one is not.
(defun f (fn x)
  (declare (xargs :measure (cons (cons 1 1) (acl2-count x))))
  (if (consp x) (f fn (cdr x)) (apply$ fn nil)))
; refused: F is in use for a definition with another measure
(include-book "books/other-measure")
