; The macros that including xdoc/top defines. scion builds no manual, so they keep only the events of a section.

(defun scion::section-events (parts)
  (declare (xargs :mode :program))
  (cond ((endp parts) nil)
        ((keywordp (car parts)) (scion::section-events (cddr parts)))
        ((stringp (car parts)) (scion::section-events (cdr parts)))
        (t (cons (car parts) (scion::section-events (cdr parts))))))
(defmacro defsection-progn (name &rest parts) (declare (ignore name)) `(progn ,@(scion::section-events parts)))
(defmacro defsection (name &rest parts) (declare (ignore name)) `(encapsulate () ,@(scion::section-events parts)))
(defmacro defxdoc (&rest text) (declare (ignore text)) '(progn))
(defmacro defxdoc-raw (&rest text) (declare (ignore text)) '(progn))
(defmacro defpointer (&rest topics) (declare (ignore topics)) '(progn))
(defmacro set-default-parents (&rest topics) (declare (ignore topics)) '(progn))
