; What ACL2 needs to be told before it can confirm some of the built-ins and axioms.
; The table gives hints by name. COPY-OF-F stands for the termination of F.

(in-package "ACL2")

(defmacro hint (names &rest settings)
  (and names `(progn (table confirmation-hints ',(car names) '(("Goal" ,@settings)))
                     ,@(and (cdr names) `((hint ,(cdr names) ,@settings))))))

; Characters are tried one by one.

(set-rewrite-stack-limit 10000)
(defun characters-below (n) (if (zp n) nil (cons (code-char (- n 1)) (characters-below (- n 1)))))
(defthmd code-char-is-below
  (implies (and (natp code) (natp n) (< code n)) (member-equal (code-char code) (characters-below n))))
(defthm every-character
  (implies (characterp x) (member-equal x (characters-below 256)))
  :hints (("Goal" :use (:instance code-char-is-below (code (char-code x)) (n 256))
           :in-theory (disable characters-below (characters-below))))
  :rule-classes nil)
(defthmd member-of-constant
  (implies (syntaxp (quotep l))
           (iff (member-equal x l) (and (consp l) (or (equal x (car l)) (member-equal x (cdr l)))))))

(hint (upper-case-p lower-case-p alpha-char-p char-upcase char-downcase)
      :use every-character
      :in-theory (enable member-of-constant upper-case-p lower-case-p alpha-char-p char-upcase char-downcase))
(hint (our-digit-char-p)
      :use (:instance every-character (x ch))
      :in-theory (enable member-of-constant upper-case-p lower-case-p))

; Termination

(encapsulate ()
  (local (include-book "arithmetic-5/top" :dir :system))
  (defthm half-is-smaller
    (implies (and (integerp i) (not (equal i 0)) (not (equal i -1)))
             (< (acl2-count (floor i 2)) (acl2-count i))))
  (defthm quotient-is-smaller
    (implies (and (posp n) (integerp base) (< 1 base))
             (< (acl2-count (floor n base)) (acl2-count n)))))
(hint (copy-of-binary-logand copy-of-integer-length copy-of-explode-nonnegative-integer)
      :in-theory (disable acl2-count floor))

(defthm evens-is-no-longer
  (<= (len (evens l)) (len l))
  :hints (("Goal" :induct (evens l) :expand ((len l) (len (cdr l)))))
  :rule-classes :linear)
(defthm nfix-list-is-a-nat-list (and (nat-listp (nfix-list x)) (equal (consp (nfix-list x)) (consp x))))
(defthm lex-fix-is-in-the-order (lexp (lex-fix x)))
(hint (copy-of-do$) :in-theory (disable lexp lex-fix l<))
(hint (copy-of-apply$) :expand ((tamep x)) :in-theory (enable badge))
