; The plain scions, for any function.
(in-package "SCION")

(include-book "targets")

; SUM$

(defthm sum$-append (equal (sum$ fn (append x y)) (+ (sum$ fn x) (sum$ fn y))))
(defthm sum$-revappend (equal (sum$ fn (revappend x y)) (+ (sum$ fn x) (sum$ fn y))))
(defthm sum$-true-list-fix (equal (sum$ fn (true-list-fix x)) (sum$ fn x)))
(defthm sum$-remove1
  (implies (member-equal e x) (equal (sum$ fn (remove1-equal e x)) (- (sum$ fn x) (apply$ fn (list e))))))
(defthm sum$-take
  (implies (<= (nfix n) (len x)) (equal (sum$ fn (take n x)) (- (sum$ fn x) (sum$ fn (nthcdr n x))))))
(defthm sum$-of-ones
  (equal (loop$ for e in x sum 1) (len x))
  :rule-classes ((:forward-chaining :trigger-terms ((loop$ for e in x sum 1)))))

; COLLECT$

(defthm collect$-append (equal (collect$ fn (append x y)) (append (collect$ fn x) (collect$ fn y))))
(defthm collect$-revappend
  (equal (collect$ fn (revappend x y)) (revappend (collect$ fn x) (collect$ fn y))))
(defthm collect$-true-list-fix (equal (collect$ fn (true-list-fix x)) (collect$ fn x)))
(defthm collect$-of-the-elements
  (equal (loop$ for e in x collect e) (true-list-fix x))
  :rule-classes ((:forward-chaining :trigger-terms ((loop$ for e in x collect e)))))
(defthm len-collect$ (equal (len (collect$ fn x)) (len x)))
(defthm consp-collect$ (equal (consp (collect$ fn x)) (consp x)))
(defthm collect$-is-not-nil (iff (collect$ fn x) (consp x)))
(defthm car-collect$ (equal (car (collect$ fn x)) (and (consp x) (apply$ fn (list (car x))))))
(defthm cdr-collect$ (equal (cdr (collect$ fn x)) (collect$ fn (cdr x))))
(defthm nth-collect$ (equal (nth n (collect$ fn x)) (and (< (nfix n) (len x)) (apply$ fn (list (nth n x))))))
(defthm nthcdr-collect$ (equal (nthcdr n (collect$ fn x)) (collect$ fn (nthcdr n x))))
(defthm take-collect$
  (implies (<= (nfix n) (len x)) (equal (take n (collect$ fn x)) (collect$ fn (take n x)))))
(defthm last-collect$ (equal (last (collect$ fn x)) (collect$ fn (last x))))
(defthm member-collect$
  (implies (member-equal e x) (member-equal (apply$ fn (list e)) (collect$ fn x)))
  :rule-classes ((:forward-chaining :trigger-terms ((member-equal v (collect$ fn x))))))
(defthm subsetp-collect$
  (implies (subsetp-equal x y) (subsetp-equal (collect$ fn x) (collect$ fn y))))

; APPEND$

(defthm append$-append (equal (append$ fn (append x y)) (append (append$ fn x) (append$ fn y))))
(defthm append$-revappend
  (implies (syntaxp (not (quotep y)))
           (equal (append$ fn (revappend x y)) (append (append$ fn (revappend x nil)) (append$ fn y))))
  :hints (("Goal" :use revappend-onto-a-list)))
(defthm append$-true-list-fix (equal (append$ fn (true-list-fix x)) (append$ fn x)))
(defthm len-append$
  (implies (member-equal e x) (<= (len (apply$ fn (list e))) (len (append$ fn x))))
  :rule-classes ((:linear :trigger-terms ((len (append$ fn x))))))
(defthm member-append$
  (implies (and (member-equal e x) (member-equal v (apply$ fn (list e)))) (member-equal v (append$ fn x))))
(defthm subsetp-append$
  (implies (subsetp-equal x y) (subsetp-equal (append$ fn x) (append$ fn y))))

; ALWAYS$

(defthm always$-append (equal (always$ fn (append x y)) (and (always$ fn x) (always$ fn y))))
(defthm always$-revappend (equal (always$ fn (revappend x y)) (and (always$ fn x) (always$ fn y))))
(defthm always$-true-list-fix (equal (always$ fn (true-list-fix x)) (always$ fn x)))
(defthm always$-member
  (implies (and (always$ fn x) (member-equal e x)) (apply$ fn (list e)))
  :rule-classes :forward-chaining)
(defthm always$-on-a-range
  (implies (and (always$ fn (from-to-by i j 1)) (integerp e) (<= i e) (<= e j) (integerp i) (integerp j)) (apply$ fn (list e)))
  :hints (("Goal" :use (:instance always$-member (x (from-to-by i j 1)))))
  :rule-classes :forward-chaining)
(defthm always$-subsetp (implies (and (subsetp-equal x y) (always$ fn y)) (always$ fn x)))
(defthm always$-remove (implies (always$ fn x) (always$ fn (remove-equal e x))))
(defthm always$-remove-duplicates (equal (always$ fn (remove-duplicates-equal x)) (always$ fn x)))
(defthm always$-nthcdr (implies (always$ fn x) (always$ fn (nthcdr n x))))
(defthm always$-take (implies (and (always$ fn x) (<= (nfix n) (len x))) (always$ fn (take n x))))

; THEREIS$

(defthm thereis$-append (equal (thereis$ fn (append x y)) (or (thereis$ fn x) (thereis$ fn y))))
(defthm thereis$-revappend (iff (thereis$ fn (revappend x y)) (or (thereis$ fn x) (thereis$ fn y))))
(defthm thereis$-true-list-fix (equal (thereis$ fn (true-list-fix x)) (thereis$ fn x)))
(defthm thereis$-member
  (implies (and (not (thereis$ fn x)) (member-equal e x)) (not (apply$ fn (list e))))
  :rule-classes :forward-chaining)
(defthm thereis$-on-a-range
  (implies (and (not (thereis$ fn (from-to-by i j 1))) (integerp e) (<= i e) (<= e j) (integerp i) (integerp j))
           (not (apply$ fn (list e))))
  :hints (("Goal" :use (:instance thereis$-member (x (from-to-by i j 1)))))
  :rule-classes :forward-chaining)
(defthm thereis$-subsetp (implies (and (subsetp-equal x y) (thereis$ fn x)) (thereis$ fn y)))
(defthm thereis$-remove-duplicates (iff (thereis$ fn (remove-duplicates-equal x)) (thereis$ fn x)))

; WHEN$

(defthm when$-append (equal (when$ fn (append x y)) (append (when$ fn x) (when$ fn y))))
(defthm when$-revappend (equal (when$ fn (revappend x y)) (revappend (when$ fn x) (when$ fn y))))
(defthm when$-true-list-fix (equal (when$ fn (true-list-fix x)) (when$ fn x)))
(defthm len-when$ (<= (len (when$ fn x)) (len x)) :rule-classes :linear)
(defthm member-when$ (iff (member-equal e (when$ fn x)) (and (member-equal e x) (apply$ fn (list e)))))
(defthm when$-is-not-nil (iff (when$ fn x) (thereis$ fn x)))
(defthm consp-when$ (iff (consp (when$ fn x)) (thereis$ fn x)))
(defthm subsetp-when$ (implies (subsetp-equal x y) (subsetp-equal (when$ fn x) y)))
(defthm when$-remove (equal (when$ fn (remove-equal e x)) (remove-equal e (when$ fn x))))
(defthm no-duplicatesp-when$ (implies (no-duplicatesp-equal x) (no-duplicatesp-equal (when$ fn x))))
(defthm when$-keeps-all (implies (always$ fn x) (equal (when$ fn x) (true-list-fix x))))
(defthm always$-when$ (always$ fn (when$ fn x)))
(defthm acl2-count-when$ (<= (acl2-count (when$ fn x)) (acl2-count x)) :rule-classes :linear)

; UNTIL$

(defthm until$-append
  (equal (until$ fn (append x y)) (if (thereis$ fn x) (until$ fn x) (append x (until$ fn y)))))
(defthm until$-revappend
  (implies (not (thereis$ fn x)) (equal (until$ fn (revappend x y)) (revappend x (until$ fn y)))))
(defthm until$-true-list-fix (equal (until$ fn (true-list-fix x)) (until$ fn x)))
(defthm len-until$ (<= (len (until$ fn x)) (len x)) :rule-classes :linear)
(defthm member-until$
  (implies (member-equal e (until$ fn x)) (and (member-equal e x) (not (apply$ fn (list e)))))
  :rule-classes :forward-chaining)
(defthm subsetp-until$ (implies (subsetp-equal x y) (subsetp-equal (until$ fn x) y)))
(defthm until$-keeps-all (implies (not (thereis$ fn x)) (equal (until$ fn x) (true-list-fix x))))
(defthm thereis$-until$ (not (thereis$ fn (until$ fn x))))

; Filters keep the type of a list.

(defthm types-when$
  (and (implies (nat-listp x) (nat-listp (when$ fn x)))
       (implies (integer-listp x) (integer-listp (when$ fn x)))
       (implies (rational-listp x) (rational-listp (when$ fn x)))
       (implies (symbol-listp x) (symbol-listp (when$ fn x)))
       (implies (true-list-listp x) (true-list-listp (when$ fn x)))))
(defthm types-until$
  (and (implies (nat-listp x) (nat-listp (until$ fn x)))
       (implies (integer-listp x) (integer-listp (until$ fn x)))
       (implies (rational-listp x) (rational-listp (until$ fn x)))
       (implies (symbol-listp x) (symbol-listp (until$ fn x)))
       (implies (true-list-listp x) (true-list-listp (until$ fn x)))))

; Witnesses. What a loop says of some element is said of one that a function names.

(defun failure$ (fn x)
  (cond ((atom x) nil) ((apply$ fn (list (car x))) (failure$ fn (cdr x))) (t (car x))))
(defthm always$-fails-at-an-element
  (implies (not (always$ fn x))
           (and (member-equal (failure$ fn x) x) (not (apply$ fn (list (failure$ fn x))))))
  :rule-classes :forward-chaining)

(defun success$ (fn x)
  (cond ((atom x) nil) ((apply$ fn (list (car x))) (car x)) (t (success$ fn (cdr x)))))
(defthm thereis$-holds-at-an-element
  (implies (thereis$ fn x)
           (and (member-equal (success$ fn x) x) (apply$ fn (list (success$ fn x)))))
  :rule-classes :forward-chaining)

(defun source$ (v fn x)
  (cond ((atom x) nil) ((equal v (apply$ fn (list (car x)))) (car x)) (t (source$ v fn (cdr x)))))
(defthm collect$-member-has-a-source
  (implies (member-equal v (collect$ fn x))
           (and (member-equal (source$ v fn x) x)
                (equal (apply$ fn (list (source$ v fn x))) v)))
  :rule-classes :forward-chaining)

(defun holder$ (v fn x)
  (cond ((atom x) nil) ((member-equal v (apply$ fn (list (car x)))) (car x)) (t (holder$ v fn (cdr x)))))
(defthm append$-member-has-a-source
  (implies (member-equal v (append$ fn x))
           (and (member-equal (holder$ v fn x) x)
                (member-equal v (apply$ fn (list (holder$ v fn x))))))
  :rule-classes :forward-chaining)

(defun changed$ (fn x)
  (cond ((atom x) nil) ((equal (apply$ fn (list (car x))) (car x)) (changed$ fn (cdr x))) (t (car x))))
(defthm collect$-changes-an-element
  (implies (and (not (equal (collect$ fn x) x)) (true-listp x))
           (and (member-equal (changed$ fn x) x)
                (not (equal (apply$ fn (list (changed$ fn x))) (changed$ fn x)))))
  :rule-classes ((:forward-chaining :trigger-terms ((equal (collect$ fn x) x)))))

(in-theory (disable failure$ success$ source$ holder$ changed$))
