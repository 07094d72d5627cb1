; A symbol outlives its package, which then comes back with an import of that name.
; refused: there is no symbol P::A here
(make-event (er-progn (defpkg "P" nil) (value (list 'defconst '*a* (list 'quote (intern$ "A" "P"))))))
(defpkg "P" '(a))
(thm (not (equal (intern-in-package-of-symbol (symbol-name *a*) *a*) *a*)))
