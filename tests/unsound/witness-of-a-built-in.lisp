; Proves that all functions are alike, if the witness of a built-in quantifier can be replaced.
; refused: it is built in
(defthm alike (equal (apply$-equivalence fn1 fn2) (equal (apply$ fn1 nil) (apply$ fn2 nil))) :rule-classes nil
  :hints (("Goal" :use (:functional-instance apply$-equivalence (apply$-equivalence-witness (lambda (a b) nil))))))
