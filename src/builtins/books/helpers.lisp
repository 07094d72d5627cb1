; Books of which people call little, and that little is here.

;;; std/util/support
(include-book "xdoc/top" :dir :system)
(include-book "std/util/bstar" :dir :system)
(defmacro raise (&rest message) `(er hard? __function__ ,@message))

;;; xdoc/constructors
; Its calls stand in documentation, which is never evaluated.
(include-book "xdoc/top" :dir :system)
