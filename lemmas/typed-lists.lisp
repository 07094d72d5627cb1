; The built-in recognisers of typed lists: their members, and the lists made from them.
(in-package "SCION")

(include-book "sets")

; NAT-LISTP

(defthm member-of-nat-listp (implies (and (nat-listp x) (member-equal e x)) (natp e))
  :rule-classes :forward-chaining)
(defthm nth-of-nat-listp (implies (and (nat-listp x) (< (nfix n) (len x))) (natp (nth n x)))
  :rule-classes :type-prescription)
(defthm nat-listp-of-remove1 (implies (nat-listp x) (nat-listp (remove1-equal a x))))
(defthm nat-listp-of-append
  (equal (nat-listp (append x y)) (and (nat-listp (true-list-fix x)) (nat-listp y))))
(defthm nat-listp-of-revappend
  (equal (nat-listp (revappend x y)) (and (nat-listp (true-list-fix x)) (nat-listp y))))

; INTEGER-LISTP

(defthm member-of-integer-listp (implies (and (integer-listp x) (member-equal e x)) (integerp e))
  :rule-classes :forward-chaining)
(defthm nth-of-integer-listp (implies (and (integer-listp x) (< (nfix n) (len x))) (integerp (nth n x)))
  :rule-classes :type-prescription)
(defthm integer-listp-of-remove1 (implies (integer-listp x) (integer-listp (remove1-equal a x))))
(defthm integer-listp-of-append
  (equal (integer-listp (append x y)) (and (integer-listp (true-list-fix x)) (integer-listp y))))
(defthm integer-listp-of-revappend
  (equal (integer-listp (revappend x y)) (and (integer-listp (true-list-fix x)) (integer-listp y))))

; RATIONAL-LISTP

(defthm member-of-rational-listp (implies (and (rational-listp x) (member-equal e x)) (rationalp e))
  :rule-classes :forward-chaining)
(defthm nth-of-rational-listp (implies (and (rational-listp x) (< (nfix n) (len x))) (rationalp (nth n x)))
  :rule-classes :type-prescription)
(defthm rational-listp-of-remove1 (implies (rational-listp x) (rational-listp (remove1-equal a x))))
(defthm rational-listp-of-append
  (equal (rational-listp (append x y)) (and (rational-listp (true-list-fix x)) (rational-listp y))))
(defthm rational-listp-of-revappend
  (equal (rational-listp (revappend x y)) (and (rational-listp (true-list-fix x)) (rational-listp y))))

; ACL2-NUMBER-LISTP

(defthm member-of-acl2-number-listp (implies (and (acl2-number-listp x) (member-equal e x)) (acl2-numberp e))
  :rule-classes :forward-chaining)
(defthm acl2-number-listp-of-append
  (equal (acl2-number-listp (append x y)) (and (acl2-number-listp (true-list-fix x)) (acl2-number-listp y))))
(defthm acl2-number-listp-of-revappend
  (equal (acl2-number-listp (revappend x y)) (and (acl2-number-listp (true-list-fix x)) (acl2-number-listp y))))

; SYMBOL-LISTP

(defthm member-of-symbol-listp (implies (and (symbol-listp x) (member-equal e x)) (symbolp e))
  :rule-classes :forward-chaining)
(defthm symbol-listp-of-append
  (equal (symbol-listp (append x y)) (and (symbol-listp (true-list-fix x)) (symbol-listp y))))
(defthm symbol-listp-of-revappend
  (equal (symbol-listp (revappend x y)) (and (symbol-listp (true-list-fix x)) (symbol-listp y))))

; STRING-LISTP

(defthm member-of-string-listp (implies (and (string-listp x) (member-equal e x)) (stringp e))
  :rule-classes :forward-chaining)
(defthm true-listp-of-string-listp (implies (string-listp x) (true-listp x))
  :rule-classes :forward-chaining)

; CHARACTER-LISTP

(defthm member-of-character-listp (implies (and (character-listp x) (member-equal e x)) (characterp e))
  :rule-classes :forward-chaining)

; TRUE-LIST-LISTP

(defthm member-of-true-list-listp (implies (and (true-list-listp x) (member-equal e x)) (true-listp e))
  :rule-classes :forward-chaining)
(defthm true-list-listp-of-append
  (equal (true-list-listp (append x y)) (and (true-list-listp (true-list-fix x)) (true-list-listp y))))
(defthm true-list-listp-of-revappend
  (equal (true-list-listp (revappend x y)) (and (true-list-listp (true-list-fix x)) (true-list-listp y))))

; ALISTP

(defthm member-of-alistp (implies (and (alistp x) (member-equal e x)) (consp e))
  :rule-classes :forward-chaining)
(defthm alistp-of-append
  (equal (alistp (append x y)) (and (alistp (true-list-fix x)) (alistp y))))
(defthm alistp-of-revappend
  (equal (alistp (revappend x y)) (and (alistp (true-list-fix x)) (alistp y))))
