; The fancy scions, for any function and globals. The laws are those of the plain ones.
(in-package "SCION")

(include-book "targets")

; SUM$+

(defthm sum$+-append (equal (sum$+ fn g (append x y)) (+ (sum$+ fn g x) (sum$+ fn g y))))
(defthm sum$+-revappend (equal (sum$+ fn g (revappend x y)) (+ (sum$+ fn g x) (sum$+ fn g y))))
(defthm sum$+-true-list-fix (equal (sum$+ fn g (true-list-fix x)) (sum$+ fn g x)))
(defthm sum$+-remove1
  (implies (member-equal e x) (equal (sum$+ fn g (remove1-equal e x)) (- (sum$+ fn g x) (apply$ fn (list g e))))))
(defthm sum$+-take
  (implies (<= (nfix n) (len x)) (equal (sum$+ fn g (take n x)) (- (sum$+ fn g x) (sum$+ fn g (nthcdr n x))))))
(defthm sum$+-of-ones
  (equal (sum$+ '(lambda (g v) '1) g x) (len x))
  :rule-classes ((:forward-chaining :trigger-terms ((sum$+ '(lambda (g v) '1) g x)))))

; COLLECT$+

(defthm collect$+-append (equal (collect$+ fn g (append x y)) (append (collect$+ fn g x) (collect$+ fn g y))))
(defthm collect$+-revappend
  (equal (collect$+ fn g (revappend x y)) (revappend (collect$+ fn g x) (collect$+ fn g y))))
(defthm collect$+-true-list-fix (equal (collect$+ fn g (true-list-fix x)) (collect$+ fn g x)))
(defthm len-collect$+ (equal (len (collect$+ fn g x)) (len x)))
(defthm consp-collect$+ (equal (consp (collect$+ fn g x)) (consp x)))
(defthm collect$+-is-not-nil (iff (collect$+ fn g x) (consp x)))
(defthm car-collect$+ (equal (car (collect$+ fn g x)) (and (consp x) (apply$ fn (list g (car x))))))
(defthm cdr-collect$+ (equal (cdr (collect$+ fn g x)) (collect$+ fn g (cdr x))))
(defthm nth-collect$+ (equal (nth n (collect$+ fn g x)) (and (< (nfix n) (len x)) (apply$ fn (list g (nth n x))))))
(defthm nthcdr-collect$+ (equal (nthcdr n (collect$+ fn g x)) (collect$+ fn g (nthcdr n x))))
(defthm take-collect$+
  (implies (<= (nfix n) (len x)) (equal (take n (collect$+ fn g x)) (collect$+ fn g (take n x)))))
(defthm last-collect$+ (equal (last (collect$+ fn g x)) (collect$+ fn g (last x))))
(defthm member-collect$+
  (implies (member-equal e x) (member-equal (apply$ fn (list g e)) (collect$+ fn g x)))
  :rule-classes ((:forward-chaining :trigger-terms ((member-equal v (collect$+ fn g x))))))
(defthm subsetp-collect$+
  (implies (subsetp-equal x y) (subsetp-equal (collect$+ fn g x) (collect$+ fn g y))))

; APPEND$+

(defthm append$+-append (equal (append$+ fn g (append x y)) (append (append$+ fn g x) (append$+ fn g y))))
(defthm append$+-revappend
  (implies (syntaxp (not (quotep y)))
           (equal (append$+ fn g (revappend x y)) (append (append$+ fn g (revappend x nil)) (append$+ fn g y))))
  :hints (("Goal" :use revappend-onto-a-list)))
(defthm append$+-true-list-fix (equal (append$+ fn g (true-list-fix x)) (append$+ fn g x)))
(defthm len-append$+
  (implies (member-equal e x) (<= (len (apply$ fn (list g e))) (len (append$+ fn g x))))
  :rule-classes ((:linear :trigger-terms ((len (append$+ fn g x))))))
(defthm member-append$+
  (implies (and (member-equal e x) (member-equal v (apply$ fn (list g e)))) (member-equal v (append$+ fn g x))))
(defthm subsetp-append$+
  (implies (subsetp-equal x y) (subsetp-equal (append$+ fn g x) (append$+ fn g y))))

; ALWAYS$+

(defthm always$+-append (equal (always$+ fn g (append x y)) (and (always$+ fn g x) (always$+ fn g y))))
(defthm always$+-revappend (equal (always$+ fn g (revappend x y)) (and (always$+ fn g x) (always$+ fn g y))))
(defthm always$+-true-list-fix (equal (always$+ fn g (true-list-fix x)) (always$+ fn g x)))
(defthm always$+-member
  (implies (and (always$+ fn g x) (member-equal e x)) (apply$ fn (list g e)))
  :rule-classes :forward-chaining)
(defthm always$+-on-a-range
  (implies (and (always$+ fn g (loop$-as (list (from-to-by i j 1))))
                (integerp e) (<= i e) (<= e j) (integerp i) (integerp j))
           (apply$ fn (list g (list e))))
  :hints (("Goal" :use (:instance always$+-member (e (list e)) (x (loop$-as (list (from-to-by i j 1)))))))
  :rule-classes :forward-chaining)
(defthm always$+-subsetp (implies (and (subsetp-equal x y) (always$+ fn g y)) (always$+ fn g x)))
(defthm always$+-remove (implies (always$+ fn g x) (always$+ fn g (remove-equal e x))))
(defthm always$+-remove-duplicates (equal (always$+ fn g (remove-duplicates-equal x)) (always$+ fn g x)))
(defthm always$+-nthcdr (implies (always$+ fn g x) (always$+ fn g (nthcdr n x))))
(defthm always$+-take (implies (and (always$+ fn g x) (<= (nfix n) (len x))) (always$+ fn g (take n x))))

; THEREIS$+

(defthm thereis$+-append (equal (thereis$+ fn g (append x y)) (or (thereis$+ fn g x) (thereis$+ fn g y))))
(defthm thereis$+-revappend (iff (thereis$+ fn g (revappend x y)) (or (thereis$+ fn g x) (thereis$+ fn g y))))
(defthm thereis$+-true-list-fix (equal (thereis$+ fn g (true-list-fix x)) (thereis$+ fn g x)))
(defthm thereis$+-member
  (implies (and (not (thereis$+ fn g x)) (member-equal e x)) (not (apply$ fn (list g e))))
  :rule-classes :forward-chaining)
(defthm thereis$+-on-a-range
  (implies (and (not (thereis$+ fn g (loop$-as (list (from-to-by i j 1)))))
                (integerp e) (<= i e) (<= e j) (integerp i) (integerp j))
           (not (apply$ fn (list g (list e)))))
  :hints (("Goal" :use (:instance thereis$+-member (e (list e)) (x (loop$-as (list (from-to-by i j 1)))))))
  :rule-classes :forward-chaining)
(defthm thereis$+-subsetp (implies (and (subsetp-equal x y) (thereis$+ fn g x)) (thereis$+ fn g y)))
(defthm thereis$+-remove-duplicates (iff (thereis$+ fn g (remove-duplicates-equal x)) (thereis$+ fn g x)))

; WHEN$+

(defthm when$+-append (equal (when$+ fn g (append x y)) (append (when$+ fn g x) (when$+ fn g y))))
(defthm when$+-revappend (equal (when$+ fn g (revappend x y)) (revappend (when$+ fn g x) (when$+ fn g y))))
(defthm when$+-true-list-fix (equal (when$+ fn g (true-list-fix x)) (when$+ fn g x)))
(defthm len-when$+ (<= (len (when$+ fn g x)) (len x)) :rule-classes :linear)
(defthm member-when$+ (iff (member-equal e (when$+ fn g x)) (and (member-equal e x) (apply$ fn (list g e)))))
(defthm when$+-is-not-nil (iff (when$+ fn g x) (thereis$+ fn g x)))
(defthm consp-when$+ (iff (consp (when$+ fn g x)) (thereis$+ fn g x)))
(defthm subsetp-when$+ (implies (subsetp-equal x y) (subsetp-equal (when$+ fn g x) y)))
(defthm when$+-remove (equal (when$+ fn g (remove-equal e x)) (remove-equal e (when$+ fn g x))))
(defthm no-duplicatesp-when$+ (implies (no-duplicatesp-equal x) (no-duplicatesp-equal (when$+ fn g x))))
(defthm when$+-keeps-all (implies (always$+ fn g x) (equal (when$+ fn g x) (true-list-fix x))))
(defthm always$+-when$+ (always$+ fn g (when$+ fn g x)))
(defthm acl2-count-when$+ (<= (acl2-count (when$+ fn g x)) (acl2-count x)) :rule-classes :linear)

; UNTIL$+

(defthm until$+-append
  (equal (until$+ fn g (append x y)) (if (thereis$+ fn g x) (until$+ fn g x) (append x (until$+ fn g y)))))
(defthm until$+-revappend
  (implies (not (thereis$+ fn g x)) (equal (until$+ fn g (revappend x y)) (revappend x (until$+ fn g y)))))
(defthm until$+-true-list-fix (equal (until$+ fn g (true-list-fix x)) (until$+ fn g x)))
(defthm len-until$+ (<= (len (until$+ fn g x)) (len x)) :rule-classes :linear)
(defthm member-until$+
  (implies (member-equal e (until$+ fn g x)) (and (member-equal e x) (not (apply$ fn (list g e)))))
  :rule-classes :forward-chaining)
(defthm subsetp-until$+ (implies (subsetp-equal x y) (subsetp-equal (until$+ fn g x) y)))
(defthm until$+-keeps-all (implies (not (thereis$+ fn g x)) (equal (until$+ fn g x) (true-list-fix x))))
(defthm thereis$+-until$+ (not (thereis$+ fn g (until$+ fn g x))))

; Filters keep the type of a list.

(defthm types-when$+
  (and (implies (nat-listp x) (nat-listp (when$+ fn g x)))
       (implies (integer-listp x) (integer-listp (when$+ fn g x)))
       (implies (rational-listp x) (rational-listp (when$+ fn g x)))
       (implies (symbol-listp x) (symbol-listp (when$+ fn g x)))
       (implies (true-list-listp x) (true-list-listp (when$+ fn g x)))))
(defthm types-until$+
  (and (implies (nat-listp x) (nat-listp (until$+ fn g x)))
       (implies (integer-listp x) (integer-listp (until$+ fn g x)))
       (implies (rational-listp x) (rational-listp (until$+ fn g x)))
       (implies (symbol-listp x) (symbol-listp (until$+ fn g x)))
       (implies (true-list-listp x) (true-list-listp (until$+ fn g x)))))

; Witnesses. What a loop says of some element is said of one that a function names.

(defun failure$+ (fn g x)
  (cond ((atom x) nil) ((apply$ fn (list g (car x))) (failure$+ fn g (cdr x))) (t (car x))))
(defthm always$+-fails-at-an-element
  (implies (not (always$+ fn g x))
           (and (member-equal (failure$+ fn g x) x) (not (apply$ fn (list g (failure$+ fn g x))))))
  :rule-classes :forward-chaining)

(defun success$+ (fn g x)
  (cond ((atom x) nil) ((apply$ fn (list g (car x))) (car x)) (t (success$+ fn g (cdr x)))))
(defthm thereis$+-holds-at-an-element
  (implies (thereis$+ fn g x)
           (and (member-equal (success$+ fn g x) x) (apply$ fn (list g (success$+ fn g x)))))
  :rule-classes :forward-chaining)

(defun source$+ (v fn g x)
  (cond ((atom x) nil) ((equal v (apply$ fn (list g (car x)))) (car x)) (t (source$+ v fn g (cdr x)))))
(defthm collect$+-member-has-a-source
  (implies (member-equal v (collect$+ fn g x))
           (and (member-equal (source$+ v fn g x) x)
                (equal (apply$ fn (list g (source$+ v fn g x))) v)))
  :rule-classes :forward-chaining)

(defun holder$+ (v fn g x)
  (cond ((atom x) nil) ((member-equal v (apply$ fn (list g (car x)))) (car x)) (t (holder$+ v fn g (cdr x)))))
(defthm append$+-member-has-a-source
  (implies (member-equal v (append$+ fn g x))
           (and (member-equal (holder$+ v fn g x) x)
                (member-equal v (apply$ fn (list g (holder$+ v fn g x))))))
  :rule-classes :forward-chaining)

(in-theory (disable failure$+ success$+ source$+ holder$+))
