; The list operations, against one another.
(in-package "SCION")

; LEN

(defthm len-is-positive (implies (consp x) (< 0 (len x))) :rule-classes :type-prescription)
(defthm consp-from-len (implies (< 0 (len x)) (consp x))
  :rule-classes ((:linear :trigger-terms ((len x)))))
(defthm len-of-append (equal (len (append x y)) (+ (len x) (len y))))
(defthm len-of-revappend (equal (len (revappend x y)) (+ (len x) (len y))))
(defthm len-of-true-list-fix (equal (len (true-list-fix x)) (len x)))
(defthm len-of-take (equal (len (take n x)) (nfix n)))
(defthm len-of-nthcdr (equal (len (nthcdr n x)) (nfix (- (len x) (nfix n)))))
(defthm len-of-update-nth (equal (len (update-nth n v x)) (max (+ 1 (nfix n)) (len x))))
(defthm len-of-strip-cars (equal (len (strip-cars x)) (len x)))
(defthm len-of-strip-cdrs (equal (len (strip-cdrs x)) (len x)))
(defthm len-of-pairlis$ (equal (len (pairlis$ x y)) (len x)))
(defthm len-of-make-list-ac (equal (len (make-list-ac n v ac)) (+ (nfix n) (len ac))))

(defthm len-of-make-character-list (equal (len (make-character-list x)) (len x)))

; Strings

(defthm character-listp-of-make-character-list (character-listp (make-character-list x)))
(defthm make-character-list-of-characters (implies (character-listp x) (equal (make-character-list x) x)))
(defthm characters-of-a-new-string (equal (coerce (coerce x 'string) 'list) (make-character-list x))
  :hints (("Goal" :use (:instance completion-of-coerce (x x) (y 'string)))))

(defthm strings-with-the-same-characters
  (implies (and (stringp x) (stringp y)) (equal (equal (coerce x 'list) (coerce y 'list)) (equal x y)))
  :hints (("Goal" :use ((:instance coerce-inverse-2 (x x)) (:instance coerce-inverse-2 (x y))))))

(defthm characters-with-the-same-code
  (implies (characterp x) (equal (code-char (char-code x)) x))
  :rule-classes ((:forward-chaining :trigger-terms ((char-code x)))))
(defthm symbols-with-the-same-names
  (implies (and (equal (symbol-package-name x) (symbol-package-name y)) (symbolp x) (not (equal x y)))
           (not (equal (symbol-name x) (symbol-name y))))
  :hints (("Goal" :use (:instance symbol-equality (s1 x) (s2 y)))))

; TRUE-LIST-FIX

(defthm true-list-fix-of-a-true-list (implies (true-listp x) (equal (true-list-fix x) x)))
(defthm true-list-fix-of-an-atom (implies (atom x) (equal (true-list-fix x) nil)))
(defthm consp-of-true-list-fix (equal (consp (true-list-fix x)) (consp x)))
(defthm car-of-true-list-fix (equal (car (true-list-fix x)) (car x)))
(defthm cdr-of-true-list-fix (equal (cdr (true-list-fix x)) (true-list-fix (cdr x))))
(defthm nth-of-true-list-fix (equal (nth n (true-list-fix x)) (nth n x)))
(defthm take-of-true-list-fix (equal (take n (true-list-fix x)) (take n x)))

; APPEND

(defthm append-associates (equal (append (append x y) z) (append x y z)))
(defthm append-of-cons (equal (append (cons a x) y) (cons a (append x y))))
(defthm append-of-nil (equal (append x nil) (true-list-fix x)))
(defthm append-of-true-list-fix (equal (append (true-list-fix x) y) (append x y)))
(defthm true-list-fix-of-append (equal (true-list-fix (append x y)) (append x (true-list-fix y))))
(defthm true-listp-of-append (equal (true-listp (append x y)) (true-listp y)))
(defthm consp-of-append (equal (consp (append x y)) (or (consp x) (consp y))))
(defthm append-is-not-nil (iff (append x y) (or (consp x) y)))
(defthm car-of-append (equal (car (append x y)) (if (consp x) (car x) (car y))))
(defthm append-cancels (equal (equal (append x y) (append x z)) (equal y z)))
(defthm nth-of-append
  (equal (nth n (append x y)) (if (< (nfix n) (len x)) (nth n x) (nth (- (nfix n) (len x)) y))))
(defthm last-of-append (implies (consp y) (equal (last (append x y)) (last y))))
(defthm strip-cars-of-append (equal (strip-cars (append x y)) (append (strip-cars x) (strip-cars y))))
(defthm strip-cdrs-of-append (equal (strip-cdrs (append x y)) (append (strip-cdrs x) (strip-cdrs y))))

; REVAPPEND

(defthm revappend-onto-a-list (equal (append (revappend x nil) y) (revappend x y))
  :rule-classes nil)

(defthm revappend-of-append (equal (revappend (append x y) z) (revappend y (revappend x z))))
(defthm revappend-of-revappend (equal (revappend (revappend x y) z) (revappend y (append x z))))
(defthm revappend-of-true-list-fix (equal (revappend (true-list-fix x) y) (revappend x y)))
(defthm consp-of-revappend (equal (consp (revappend x y)) (or (consp x) (consp y))))
(defthm true-listp-of-revappend (equal (true-listp (revappend x y)) (true-listp y)))

; A plain reversal opens without starting an accumulator, so that an induction hypothesis about it applies.
(defthm reversal-opens
  (equal (revappend x nil) (if (consp x) (append (revappend (cdr x) nil) (list (car x))) nil))
  :hints (("Goal" :use (:instance revappend-onto-a-list (x (cdr x)) (y (list (car x))))))
  :rule-classes :definition)

(defthm reversal-of-append
  (equal (revappend (append x y) nil) (append (revappend y nil) (revappend x nil)))
  :hints (("Goal" :use (:instance revappend-onto-a-list (x y) (y (revappend x nil))))))

; NTH, TAKE, NTHCDR and UPDATE-NTH

(defthm nth-past-the-end (implies (<= (len x) (nfix n)) (equal (nth n x) nil)))
(defthm nthcdr-of-nil (equal (nthcdr n nil) nil))
(defthm car-of-nthcdr (equal (car (nthcdr n x)) (nth n x)))
(defthm cdr-of-nthcdr (equal (cdr (nthcdr n x)) (nthcdr (+ 1 (nfix n)) x)))
(defthm consp-of-nthcdr (equal (consp (nthcdr n x)) (< (nfix n) (len x))))
(defthm nth-of-nthcdr (equal (nth m (nthcdr n x)) (nth (+ (nfix m) (nfix n)) x)))
(defthm nth-of-take (equal (nth m (take n x)) (and (< (nfix m) (nfix n)) (nth m x))))
(defthm nth-of-revappend
  (equal (nth n (revappend x y))
         (if (< (nfix n) (len x)) (nth (- (len x) (+ 1 (nfix n))) x) (nth (- (nfix n) (len x)) y))))
(defthm take-one-more
  (implies (natp n) (equal (append (take n x) (list (nth n x))) (take (+ 1 n) x))))
(defthm take-of-len (equal (take (len x) x) (true-list-fix x)))
(defthm take-of-len-of-append (equal (take (len x) (append x y)) (true-list-fix x)))
(defthm nthcdr-of-len-of-append (equal (nthcdr (len x) (append x y)) y))
(defthm append-of-take-and-nthcdr (implies (<= (nfix n) (len x)) (equal (append (take n x) (nthcdr n x)) x)))
(defthm update-nth-twice (equal (update-nth n u (update-nth n v x)) (update-nth n u x)))

; Lists of one length that differ do so at some index. A trigger under HIDE is used only when all else fails.

(defun mismatch-index (x y)
  (if (and (consp x) (equal (car x) (car y))) (+ 1 (mismatch-index (cdr x) (cdr y))) 0))

(defun differ-at-an-index (x y)
  (let ((n (mismatch-index x y)))
    (and (< n (len x)) (not (equal (nth n x) (nth n y))))))

(defthm lists-differ-at-an-index
  (implies (and (true-listp x) (true-listp y) (equal (len x) (len y)) (not (equal x y)))
           (differ-at-an-index x y))
  :rule-classes ((:forward-chaining :trigger-terms ((hide (not (equal x y)))))))

(in-theory (disable mismatch-index))
