; Lemmas with which the tests verify the guards of the built-in functions.

; Characters and strings

(in-theory (enable upper-case-p lower-case-p standard-char-listp))
(defthm character-at (implies (and (character-listp l) (natp n) (< n (len l))) (characterp (nth n l))))
(defthm characters-taken (implies (and (character-listp l) (<= n (len l))) (character-listp (take n l))))
(defthm characters-dropped (implies (character-listp l) (character-listp (nthcdr n l))))
(defthm characters-substituted
  (implies (and (characterp new) (character-listp seq) (character-listp acc))
           (character-listp (substitute-ac new old seq acc))))
(defthm standard-up-to
  (implies (and (standard-string-p1 x n) (natp i) (natp n) (< i n))
           (standard-char-p (nth i (coerce x 'list)))))
(defthm digits-listed (implies (true-listp ans) (true-listp (explode-nonnegative-integer n base ans))))
(defthm atom-listed (true-listp (explode-atom x base)))

; Sorting

(defthm symbols-halved (implies (symbol-listp l) (symbol-listp (evens l))))
(defthm symbols-merged
  (implies (and (symbol-listp a) (symbol-listp b) (symbol-listp acc)) (symbol-listp (merge-symbol< a b acc))))
(defthm symbols-sorted (implies (symbol-listp l) (symbol-listp (merge-sort-symbol< l))))
(in-theory (disable term-order))
(defthm terms-halved (implies (pseudo-term-listp l) (pseudo-term-listp (evens l)))
  :hints (("Goal" :in-theory (disable pseudo-termp))))
(defthm terms-merged (implies (and (pseudo-term-listp a) (pseudo-term-listp b)) (pseudo-term-listp (merge-term-order a b)))
  :hints (("Goal" :in-theory (disable pseudo-termp))))
(defthm terms-sorted (implies (pseudo-term-listp l) (pseudo-term-listp (merge-sort-term-order l)))
  :hints (("Goal" :in-theory (disable pseudo-termp))))

; Arrays

(defthm entry-is-a-pair (implies (assoc2 i j l) (consp (assoc2 i j l))))

; Terms

(defun walk-variables (many x ans)
  (cond ((not (consp x)) ans)
        (many (list (walk-variables nil (car x) ans) (walk-variables t (cdr x) (all-vars1 (car x) ans))))
        (t (walk-variables t (cdr x) ans))))
(defthm variables-are-symbols
  (implies (and (if many (pseudo-term-listp x) (pseudo-termp x)) (symbol-listp ans))
           (symbol-listp (if many (all-vars1-lst x ans) (all-vars1 x ans))))
  :rule-classes nil
  :hints (("Goal" :induct (walk-variables many x ans))))
(defthm variables-of-a-term (implies (and (pseudo-termp x) (symbol-listp ans)) (symbol-listp (all-vars1 x ans)))
  :hints (("Goal" :use (:instance variables-are-symbols (many nil)))))
(defthm constant-size
  (implies (natp acc) (and (natp (fn-count-evg-rec evg acc calls)) (<= (fn-count-evg-rec evg acc calls) 200000)))
  :rule-classes ((:type-prescription :corollary (implies (natp acc) (natp (fn-count-evg-rec evg acc calls))))
                 (:linear :corollary (implies (natp acc) (<= (fn-count-evg-rec evg acc calls) 200000))))
  :hints (("Goal" :in-theory (enable fn-count-evg-rec) :induct (fn-count-evg-rec evg acc calls))))
(defthm counts-are-integers
  (implies (and (integerp v) (integerp f) (integerp p))
           (and (integerp (mv-nth 0 (var-fn-count-1 flg x v f p fns table)))
                (integerp (mv-nth 1 (var-fn-count-1 flg x v f p fns table)))
                (integerp (mv-nth 2 (var-fn-count-1 flg x v f p fns table)))))
  :rule-classes (:rewrite
                 (:type-prescription :corollary (implies (and (integerp v) (integerp f) (integerp p)) (integerp (mv-nth 0 (var-fn-count-1 flg x v f p fns table)))))
                 (:type-prescription :corollary (implies (and (integerp v) (integerp f) (integerp p)) (integerp (mv-nth 1 (var-fn-count-1 flg x v f p fns table)))))
                 (:type-prescription :corollary (implies (and (integerp v) (integerp f) (integerp p)) (integerp (mv-nth 2 (var-fn-count-1 flg x v f p fns table))))))
  :hints (("Goal" :in-theory (e/d (var-fn-count-1) (mv-nth)) :induct (var-fn-count-1 flg x v f p fns table))))
(defun walk-term (many x)
  (declare (xargs :measure (acl2-count x)))
  (cond ((atom x) nil)
        (many (list (walk-term nil (car x)) (walk-term t (cdr x))))
        (t (list (walk-term t (cdr x)) (and (consp (car x)) (walk-term nil (caddar x)))))))
(defthm a-legal-variable-is-a-symbol (implies (equal (legal-variable-or-constant-namep x) 'variable) (symbolp x))
  :hints (("Goal" :in-theory (enable legal-variable-or-constant-namep))))
(defthm formals-are-symbols (implies (arglistp1 x) (symbol-listp x)))
(defthm terms-make-a-list (implies (term-listp x w) (true-listp x)) :hints (("Goal" :induct (len x))))
(defthm terms-are-pseudo-terms
  (implies (if many (term-listp x w) (termp x w)) (if many (pseudo-term-listp x) (pseudo-termp x)))
  :rule-classes nil
  :hints (("Goal" :induct (walk-term many x))))
(defthm a-term-is-a-pseudo-term
  (and (implies (termp x w) (pseudo-termp x)) (implies (term-listp x w) (pseudo-term-listp x)))
  :rule-classes ((:forward-chaining :corollary (implies (termp x w) (pseudo-termp x)))
                 (:forward-chaining :corollary (implies (term-listp x w) (pseudo-term-listp x))))
  :hints (("Goal" :use ((:instance terms-are-pseudo-terms (many t)) (:instance terms-are-pseudo-terms (many nil))))))
(defthm variables-of-a-term-make-a-list (implies (and (termp x w) (symbol-listp ans)) (true-listp (all-vars1 x ans)))
  :hints (("Goal" :use ((:instance variables-are-symbols (many nil)) (:instance terms-are-pseudo-terms (many nil)))
           :in-theory (disable variables-of-a-term termp pseudo-termp all-vars1))))
