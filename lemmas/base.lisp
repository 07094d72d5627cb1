; What ACL2 itself knows from the start. This book is loaded even without the library.
; A rule that ACL2 has keeps its name; the others are in the library's package.
(in-package "ACL2")

; Conses and tests

(defthm cons-equal
  (equal (equal (cons x1 y1) (cons x2 y2)) (and (equal x1 x2) (equal y1 y2))))
(defthm cons-car-cdr (equal (cons (car x) (cdr x)) (if (consp x) x (list nil)))
  :rule-classes nil)
(defthm default-car (implies (not (consp x)) (equal (car x) nil)) :rule-classes nil)
(defthm default-cdr (implies (not (consp x)) (equal (cdr x) nil)) :rule-classes nil)
(defthm scion::if-with-equal-branches (equal (if test x x) x))

; The prover's arithmetic has no need of these as rules, but hints name them.

(defthm commutativity-of-+ (equal (+ x y) (+ y x)) :rule-classes nil)
(defthm commutativity-2-of-+ (equal (+ x (+ y z)) (+ y (+ x z))) :rule-classes nil)
(defthm associativity-of-+ (equal (+ (+ x y) z) (+ x (+ y z))) :rule-classes nil)
(defthm commutativity-of-* (equal (* x y) (* y x)) :rule-classes nil)
(defthm associativity-of-* (equal (* (* x y) z) (* x (* y z))) :rule-classes nil)
(defthm distributivity (equal (* x (+ y z)) (+ (* x y) (* x z))) :rule-classes nil)
(defthm unicity-of-0 (equal (+ 0 x) (fix x)) :rule-classes nil)
(defthm unicity-of-1 (equal (* 1 x) (fix x)) :rule-classes nil)
(defthm inverse-of-+ (equal (+ x (- x)) 0) :rule-classes nil)
(defthm positive
  (and (implies (and (< 0 x) (< 0 y)) (< 0 (+ x y)))
       (implies (and (rationalp x) (rationalp y) (< 0 x) (< 0 y)) (< 0 (* x y))))
  :rule-classes nil)

; Numbers

; As a sum, FIX needs no case split.
(defthm scion::fix-is-a-sum (equal (fix x) (+ 0 x)))

(defthm scion::reciprocal-cancels
  (implies (and (acl2-numberp x) (not (equal x 0))) (equal (* x (/ x)) 1))
  :hints (("Goal" :use inverse-of-*))
  :rule-classes ((:linear :trigger-terms ((/ x)))))

(defthm scion::numerator-is-a-multiple
  (implies (rationalp x) (equal (numerator x) (* x (denominator x))))
  :hints (("Goal" :use rational-implies2))
  :rule-classes ((:linear :trigger-terms ((numerator x) (denominator x)))))

(defthm nonnegative-product
  (implies (rationalp x) (and (rationalp (* x x)) (<= 0 (* x x))))
  :rule-classes ((:type-prescription :typed-term (* x x))))

(defthm complex-equal
  (implies (and (rationalp x1) (rationalp y1) (rationalp x2) (rationalp y2))
           (equal (equal (complex x1 y1) (complex x2 y2)) (and (equal x1 x2) (equal y1 y2))))
  :hints (("Goal" :use ((:instance realpart-complex (x x1) (y y1)) (:instance realpart-complex (x x2) (y y2))
                        (:instance imagpart-complex (x x1) (y y1)) (:instance imagpart-complex (x x2) (y y2))))))

(defthm expt-type-prescription-non-zero-base
  (implies (and (acl2-numberp r) (not (equal r 0))) (not (equal (expt r i) 0)))
  :rule-classes :type-prescription)
(defthm rationalp-expt-type-prescription
  (implies (rationalp r) (rationalp (expt r i)))
  :rule-classes :type-prescription)

; Sizes

(defthm scion::acl2-count-of-car
  (and (<= (acl2-count (car x)) (acl2-count x))
       (implies (consp x) (< (acl2-count (car x)) (acl2-count x))))
  :rule-classes :linear)
(defthm scion::acl2-count-of-cdr
  (and (<= (acl2-count (cdr x)) (acl2-count x))
       (implies (consp x) (< (acl2-count (cdr x)) (acl2-count x))))
  :rule-classes :linear)
(defthm scion::acl2-count-of-a-cons (implies (consp x) (< 0 (acl2-count x)))
  :rule-classes :type-prescription)
(defthm scion::acl2-count-of-a-member
  (implies (member-equal e x) (< (acl2-count e) (acl2-count x)))
  :rule-classes ((:linear :trigger-terms ((acl2-count e)))))

; Lists

(defthm true-listp-append (implies (true-listp b) (true-listp (append a b)))
  :rule-classes :type-prescription)
(defthm append-to-nil (implies (true-listp x) (equal (append x nil) x)))
(defthm true-listp-revappend-type-prescription (implies (true-listp y) (true-listp (revappend x y)))
  :rule-classes :type-prescription)
(defthm true-listp-nthcdr-type-prescription (implies (true-listp x) (true-listp (nthcdr n x)))
  :rule-classes :type-prescription)
(defthm true-listp-update-nth (implies (true-listp l) (true-listp (update-nth key val l)))
  :rule-classes :type-prescription)
(defthm nth-0-cons (equal (nth 0 (cons a l)) a))
(defthm scion::mv-nth-of-cons
  (implies (syntaxp (quotep n)) (equal (mv-nth n (cons a l)) (if (zp n) a (mv-nth (+ -1 n) l)))))
(defthm nth-update-nth
  (equal (nth m (update-nth n val l)) (if (equal (nfix m) (nfix n)) val (nth m l))))
(defthm consp-assoc-equal
  (implies (alistp l) (or (consp (assoc-equal name l)) (equal (assoc-equal name l) nil)))
  :rule-classes :type-prescription)
(defthm character-listp-append
  (implies (true-listp x)
           (equal (character-listp (append x y)) (and (character-listp x) (character-listp y)))))
(defthm character-listp-revappend
  (implies (true-listp x)
           (equal (character-listp (revappend x y)) (and (character-listp x) (character-listp y)))))

; Typed lists

(defthm alistp-forward-to-true-listp (implies (alistp x) (true-listp x))
  :rule-classes :forward-chaining)
(defthm eqlable-alistp-forward-to-alistp (implies (eqlable-alistp x) (alistp x))
  :rule-classes :forward-chaining)
(defthm symbol-alistp-forward-to-eqlable-alistp (implies (symbol-alistp x) (eqlable-alistp x))
  :rule-classes :forward-chaining)
(defthm atom-listp-forward-to-true-listp (implies (atom-listp x) (true-listp x))
  :rule-classes :forward-chaining)
(defthm eqlable-listp-forward-to-atom-listp (implies (eqlable-listp x) (atom-listp x))
  :rule-classes :forward-chaining)
(defthm symbol-listp-forward-to-eqlable-listp (implies (symbol-listp x) (eqlable-listp x))
  :rule-classes :forward-chaining)
(defthm character-listp-forward-to-eqlable-listp (implies (character-listp x) (eqlable-listp x))
  :rule-classes :forward-chaining)
(defthm boolean-listp-forward-to-symbol-listp (implies (boolean-listp x) (symbol-listp x))
  :rule-classes :forward-chaining)
(defthm true-list-listp-forward-to-true-listp (implies (true-list-listp x) (true-listp x))
  :rule-classes :forward-chaining)
(defthm acl2-number-listp-forward-to-true-listp (implies (acl2-number-listp x) (true-listp x))
  :rule-classes :forward-chaining)
(defthm rational-listp-forward-to-acl2-number-listp (implies (rational-listp x) (acl2-number-listp x))
  :rule-classes :forward-chaining)
(defthm integer-listp-forward-to-rational-listp (implies (integer-listp x) (rational-listp x))
  :rule-classes :forward-chaining)
(defthm nat-listp-forward-to-integer-listp (implies (nat-listp x) (integer-listp x))
  :rule-classes :forward-chaining)
(defthm keyword-value-listp-forward-to-true-listp (implies (keyword-value-listp x) (true-listp x))
  :rule-classes :forward-chaining)
(defthm keyword-value-listp-assoc-keyword
  (implies (keyword-value-listp l) (keyword-value-listp (assoc-keyword key l)))
  :rule-classes ((:forward-chaining :trigger-terms ((assoc-keyword key l)))))
(defthm pseudo-term-listp-forward-to-true-listp (implies (pseudo-term-listp x) (true-listp x))
  :hints (("Goal" :induct (len x)))
  :rule-classes :forward-chaining)

; The order of all values

(defthm equal-char-code
  (implies (and (characterp x) (characterp y) (equal (char-code x) (char-code y))) (equal x y))
  :hints (("Goal" :use ((:instance code-char-char-code-is-identity (c x))
                        (:instance code-char-char-code-is-identity (c y)))))
  :rule-classes nil)

(defthm default-symbol-name (implies (not (symbolp x)) (equal (symbol-name x) ""))
  :hints (("Goal" :use completion-of-symbol-name)))
(defthm default-symbol-package-name (implies (not (symbolp x)) (equal (symbol-package-name x) ""))
  :hints (("Goal" :use completion-of-symbol-package-name)))
(defthm default-char-code (implies (not (characterp x)) (equal (char-code x) 0))
  :hints (("Goal" :use completion-of-char-code)))
(defthm complex-0 (equal (complex x 0) (if (rationalp x) x 0))
  :hints (("Goal" :use ((:instance completion-of-complex (y 0)) (:instance complex-definition (y 0))
                        (:instance complex-definition (x 0) (y 0))))))
(defthm default-complex-1 (implies (not (rationalp x)) (equal (complex x y) (complex 0 y)))
  :hints (("Goal" :use (completion-of-complex (:instance completion-of-complex (x 0))))))
(defthm default-complex-2 (implies (not (rationalp y)) (equal (complex x y) (if (rationalp x) x 0)))
  :hints (("Goal" :use (completion-of-complex (:instance complex-definition (y 0))))))
(defthm scion::default-intern-in-package-of-symbol
  (implies (not (and (stringp x) (symbolp y))) (equal (intern-in-package-of-symbol x y) nil))
  :hints (("Goal" :use completion-of-intern-in-package-of-symbol)))
(defthm default-coerce-1 (implies (not (stringp x)) (equal (coerce x 'list) nil))
  :hints (("Goal" :use (:instance completion-of-coerce (y 'list)))))

(defthm symbol-equality
  (implies (and (or (symbolp s1) (symbolp s2))
                (equal (symbol-name s1) (symbol-name s2))
                (equal (symbol-package-name s1) (symbol-package-name s2)))
           (equal s1 s2))
  :hints (("Goal" :use ((:instance intern-in-package-of-symbol-symbol-name (x s1) (y s2))
                        (:instance intern-in-package-of-symbol-symbol-name (x s2) (y s2))
                        (:instance intern-in-package-of-symbol-symbol-name (x s1) (y s1))
                        (:instance intern-in-package-of-symbol-symbol-name (x s2) (y s1))
                        (:instance completion-of-intern-in-package-of-symbol (x (symbol-name s1)) (y s2))
                        (:instance completion-of-intern-in-package-of-symbol (x (symbol-name s2)) (y s1)))))
  :rule-classes nil)

(encapsulate ()
  (local (defthm same-code
           (implies (and (characterp x) (characterp y))
                    (equal (equal (char-code x) (char-code y)) (equal x y)))
           :hints (("Goal" :use equal-char-code))))
  (local (defthm codes-differ
           (implies (and (not (equal x y)) (characterp x) (characterp y))
                    (or (< (char-code x) (char-code y)) (< (char-code y) (char-code x))))
           :hints (("Goal" :use equal-char-code))
           :rule-classes ((:forward-chaining :trigger-terms ((< (char-code x) (char-code y)))))))
  (defthm string<-l-irreflexive (not (string<-l x x i)))
  (local (defthm asymmetric-lists
           (implies (string<-l x y i) (not (string<-l y x i)))))
  (local (defthm total-lists
           (implies (and (not (string<-l x y i)) (not (equal x y)) (integerp i) (character-listp x) (character-listp y))
                    (string<-l y x i))))
  (local (defthm transitive-lists
           (implies (and (string<-l x y i) (string<-l y z i) (integerp i)) (string<-l x z i))))
  (local (defthm same-characters
           (implies (and (stringp x) (stringp y))
                    (equal (equal (coerce x 'list) (coerce y 'list)) (equal x y)))
           :hints (("Goal" :use (coerce-inverse-2 (:instance coerce-inverse-2 (x y)))))))
  (defthm string<-irreflexive (not (string< s s))
    :hints (("Goal" :in-theory (enable string<))))
  (local (defthm asymmetric-strings (implies (string< x y) (not (string< y x)))
           :hints (("Goal" :in-theory (enable string<)))))
  (local (defthm total-strings
           (implies (and (not (string< x y)) (not (equal x y)) (stringp x) (stringp y)) (string< y x))
           :hints (("Goal" :in-theory (enable string<)))))
  (local (defthm transitive-strings (implies (and (string< x y) (string< y z)) (string< x z))
           :hints (("Goal" :in-theory (enable string<)))))
  (defthm symbol<-irreflexive (not (symbol< x x))
    :hints (("Goal" :in-theory (enable symbol<))))
  (defthm symbol<-asymmetric (implies (symbol< x y) (not (symbol< y x)))
    :hints (("Goal" :in-theory (enable symbol<))))
  (defthm symbol<-transitive (implies (and (symbol< x y) (symbol< y z)) (symbol< x z))
    :hints (("Goal" :in-theory (enable symbol<))))
  (defthm symbol<-trichotomy
    (implies (and (symbolp x) (symbolp y) (not (symbol< x y))) (iff (symbol< y x) (not (equal x y))))
    :hints (("Goal" :in-theory (enable symbol<) :use (:instance symbol-equality (s1 x) (s2 y)))))
  (defthm alphorder-reflexive (implies (not (consp x)) (alphorder x x))
    :hints (("Goal" :in-theory (enable alphorder) :use (:instance bad-atom<=-total (y x)))))
  (defthm alphorder-transitive
    (implies (and (alphorder x y) (alphorder y z) (not (consp x)) (not (consp y)) (not (consp z)))
             (alphorder x z))
    :hints (("Goal" :in-theory (enable alphorder))))
  (defthm alphorder-anti-symmetric
    (implies (and (alphorder x y) (alphorder y x) (not (consp x)) (not (consp y))) (equal x y))
    :hints (("Goal" :in-theory (enable alphorder) :use bad-atom<=-antisymmetric))
    :rule-classes :forward-chaining)
  (defthm alphorder-total
    (implies (and (not (alphorder x y)) (not (consp x)) (not (consp y))) (alphorder y x))
    :hints (("Goal" :in-theory (enable alphorder) :use bad-atom<=-total))
    :rule-classes :forward-chaining))

(defthm lexorder-reflexive (lexorder x x)
  :hints (("Goal" :in-theory (enable lexorder))))
(defthm lexorder-anti-symmetric (implies (and (lexorder x y) (lexorder y x)) (equal x y))
  :hints (("Goal" :in-theory (enable lexorder)))
  :rule-classes :forward-chaining)
(defthm lexorder-transitive (implies (and (lexorder x y) (lexorder y z)) (lexorder x z))
  :hints (("Goal" :in-theory (enable lexorder))))
(defthm lexorder-total (implies (not (lexorder x y)) (lexorder y x))
  :hints (("Goal" :in-theory (enable lexorder)))
  :rule-classes :forward-chaining)

; Induction on a measure itself. The second argument is free, so this recurs on any smaller number.
(defun scion::descend (size smaller)
  (declare (xargs :measure (nfix size)))
  (and (natp size) (natp smaller) (< smaller size) (scion::descend smaller nil)))

; What the loop words of the book scion/loop stand for. They are here so that no other function can have their names.

(defun scion::descent (n i k)
  (declare (xargs :guard (and (natp n) (rationalp i) (rationalp k))))
  (if (zp n) nil (cons i (scion::descent (- n 1) (- i k) k))))
(defund scion::from-downto-by (i j k)
  (declare (xargs :guard (and (rationalp i) (rationalp j) (rationalp k) (< 0 k))))
  (and (rationalp i) (rationalp j) (rationalp k) (< 0 k) (scion::descent (nfix (+ 1 (floor (- i j) k))) i k)))
(defun scion::skip-between (gap wait x)
  (declare (xargs :guard (and (natp gap) (natp wait) (true-listp x)) :measure (acl2-count x)))
  (cond ((endp x) nil)
        ((zp wait) (cons (car x) (scion::skip-between gap gap (cdr x))))
        (t (scion::skip-between gap (- wait 1) (cdr x)))))
(defun scion::every-nth (n x)
  (declare (xargs :guard (and (posp n) (true-listp x))))
  (scion::skip-between (- n 1) 0 x))
(defun scion::largest (x)
  (declare (xargs :guard t))
  (cond ((atom x) 0) ((atom (cdr x)) (rfix (car x))) (t (max (rfix (car x)) (rfix (scion::largest (cdr x)))))))
(defun scion::smallest (x)
  (declare (xargs :guard t))
  (cond ((atom x) 0) ((atom (cdr x)) (rfix (car x))) (t (min (rfix (car x)) (rfix (scion::smallest (cdr x)))))))

; The types that ACL2 knows of its built-ins, where the kernel does not find them from the definition.

(defthm scion::type-of-assoc2 (or (consp (assoc2 i j l)) (equal (assoc2 i j l) nil)) :rule-classes :type-prescription)
(defthm scion::type-of-compress21 (true-listp (compress21 name l n i j default)) :rule-classes :type-prescription)
(defthm scion::type-of-first-n-ac (true-listp (first-n-ac i l ac)) :rule-classes :type-prescription)
(defthm scion::type-of-alphorder (booleanp (alphorder x y)) :rule-classes :type-prescription
  :hints (("Goal" :in-theory (enable alphorder) :use booleanp-bad-atom<=)))
(defthm scion::type-of-lexorder (booleanp (lexorder x y)) :rule-classes :type-prescription
  :hints (("Goal" :in-theory (enable lexorder))))
(defthm scion::type-of-term-order1 (booleanp (term-order1 term1 term2 table)) :rule-classes :type-prescription)
(defthm scion::type-of-append$ (true-listp (append$ fn lst)) :rule-classes :type-prescription)
(defthm scion::type-of-append$+ (true-listp (append$+ fn globals lst)) :rule-classes :type-prescription)
(defthm scion::type-of-substitute-ac (true-listp (substitute-ac new old seq acc)) :rule-classes :type-prescription)
(defthm scion::type-of-digits
  (implies (true-listp ans) (true-listp (explode-nonnegative-integer n base ans)))
  :rule-classes :type-prescription)
(defthm scion::type-of-explode-atom (true-listp (explode-atom x base)) :rule-classes :type-prescription)
(defthm scion::type-of-packn1 (true-listp (packn1 lst)) :rule-classes :type-prescription)
(defthm scion::type-of-append-lst (true-listp (append-lst lst)) :rule-classes :type-prescription)
(defthm scion::type-of-merge-lexorder
  (implies (and (true-listp l1) (true-listp l2)) (true-listp (merge-lexorder l1 l2 acc)))
  :rule-classes :type-prescription)
(defthm scion::type-of-merge-sort-lexorder
  (implies (true-listp l) (true-listp (merge-sort-lexorder l)))
  :rule-classes :type-prescription)
(defthm scion::type-of-entry-of-lists
  (implies (true-list-listp l) (true-listp (assoc-equal key l)))
  :rule-classes :type-prescription)
(defthm scion::type-of-position-equal-ac
  (implies (natp acc) (or (natp (position-equal-ac item lst acc)) (equal (position-equal-ac item lst acc) nil)))
  :rule-classes :type-prescription)
