; False in ACL2, which reads a backquote without commas as a quotation.
; refused: the conjecture is false
(thm (not (equal '`(a) ''(a))))
