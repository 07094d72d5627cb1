; The axioms that the kernel's own rules for types, equality and arithmetic do not already give.
; Each is an axiom of ACL2, under the name that it has there.
(in-package "ACL2")

; Conses

(defaxiom car-cons (equal (car (cons x y)) x))
(defaxiom cdr-cons (equal (cdr (cons x y)) y))
(defaxiom car-cdr-elim (implies (consp x) (equal (cons (car x) (cdr x)) x))
  :rule-classes :elim)

; Numbers

(defaxiom inverse-of-*
  (implies (and (acl2-numberp x) (not (equal x 0))) (equal (* x (/ x)) 1))
  :rule-classes nil)
(defaxiom rational-implies2
  (implies (rationalp x) (equal (* (/ (denominator x)) (numerator x)) x))
  :rule-classes nil)
(defaxiom lowest-terms
  (implies (and (integerp n) (rationalp x) (integerp r) (integerp q) (< 0 n)
                (equal (numerator x) (* n r))
                (equal (denominator x) (* n q)))
           (equal n 1))
  :rule-classes nil)
(defaxiom complex-definition
  (implies (and (rationalp x) (rationalp y)) (equal (complex x y) (+ x (* #c(0 1) y))))
  :rule-classes nil)
(defaxiom realpart-complex
  (implies (and (rationalp x) (rationalp y)) (equal (realpart (complex x y)) x)))
(defaxiom imagpart-complex
  (implies (and (rationalp x) (rationalp y)) (equal (imagpart (complex x y)) y)))
(defaxiom realpart-imagpart-elim
  (implies (acl2-numberp x) (equal (complex (realpart x) (imagpart x)) x))
  :rule-classes (:rewrite :elim))
(defaxiom completion-of-complex
  (equal (complex x y) (complex (if (rationalp x) x 0) (if (rationalp y) y 0)))
  :rule-classes nil)
(defaxiom completion-of-<
  (equal (< x y)
         (if (and (rationalp x) (rationalp y))
             (< x y)
           (let ((a (if (acl2-numberp x) x 0)) (b (if (acl2-numberp y) y 0)))
             (or (< (realpart a) (realpart b))
                 (and (equal (realpart a) (realpart b)) (< (imagpart a) (imagpart b)))))))
  :rule-classes nil)

; Characters and strings

(defaxiom char-code-linear (< (char-code x) 256)
  :rule-classes :linear)
(defaxiom code-char-char-code-is-identity
  (implies (characterp c) (equal (code-char (char-code c)) c)))
(defaxiom char-code-code-char-is-identity
  (implies (and (integerp n) (<= 0 n) (< n 256)) (equal (char-code (code-char n)) n)))
(defaxiom completion-of-char-code
  (equal (char-code x) (if (characterp x) (char-code x) 0))
  :rule-classes nil)
(defaxiom completion-of-code-char
  (equal (code-char x) (if (and (integerp x) (<= 0 x) (< x 256)) (code-char x) (code-char 0)))
  :rule-classes nil)
(defaxiom coerce-inverse-1
  (implies (character-listp x) (equal (coerce (coerce x 'string) 'list) x)))
(defaxiom coerce-inverse-2
  (implies (stringp x) (equal (coerce (coerce x 'list) 'string) x)))
(defaxiom character-listp-coerce (character-listp (coerce str 'list))
  :rule-classes (:rewrite (:forward-chaining :trigger-terms ((coerce str 'list)))))
(defaxiom completion-of-coerce
  (equal (coerce x y)
         (if (equal y 'list)
             (and (stringp x) (coerce x 'list))
           (coerce (make-character-list x) 'string)))
  :rule-classes nil)

; ACL2 has this one as the built-in type of the call.
(defaxiom stringp-of-coerce-to-string (stringp (coerce x 'string))
  :rule-classes :type-prescription)

; Symbols

(defaxiom intern-in-package-of-symbol-symbol-name
  (implies (and (symbolp x) (equal (symbol-package-name x) (symbol-package-name y)))
           (equal (intern-in-package-of-symbol (symbol-name x) y) x)))
(defaxiom symbol-name-intern-in-package-of-symbol
  (implies (and (stringp s) (symbolp any-symbol))
           (equal (symbol-name (intern-in-package-of-symbol s any-symbol)) s)))
(defaxiom symbolp-pkg-witness (symbolp (pkg-witness x))
  :rule-classes :type-prescription)
(defaxiom symbol-package-name-pkg-witness-name
  (equal (symbol-package-name (pkg-witness pkg-name))
         (if (and (stringp pkg-name) (not (equal pkg-name ""))) pkg-name "ACL2")))
(defaxiom completion-of-symbol-name
  (equal (symbol-name x) (if (symbolp x) (symbol-name x) ""))
  :rule-classes nil)
(defaxiom completion-of-symbol-package-name
  (equal (symbol-package-name x) (if (symbolp x) (symbol-package-name x) ""))
  :rule-classes nil)
(defaxiom completion-of-intern-in-package-of-symbol
  (equal (intern-in-package-of-symbol x y)
         (and (stringp x) (symbolp y) (intern-in-package-of-symbol x y)))
  :rule-classes nil)

; Atoms of no known kind

(defaxiom booleanp-bad-atom<=
  (or (equal (bad-atom<= x y) t) (equal (bad-atom<= x y) nil))
  :rule-classes nil)
(defaxiom bad-atom<=-antisymmetric
  (implies (and (bad-atom x) (bad-atom y) (bad-atom<= x y) (bad-atom<= y x)) (equal x y))
  :rule-classes nil)
(defaxiom bad-atom<=-transitive
  (implies (and (bad-atom<= x y) (bad-atom<= y z) (bad-atom x) (bad-atom y) (bad-atom z))
           (bad-atom<= x z)))
(defaxiom bad-atom<=-total
  (implies (and (bad-atom x) (bad-atom y)) (or (bad-atom<= x y) (bad-atom<= y x)))
  :rule-classes nil)
