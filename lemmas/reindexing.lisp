; Two sums of as many addends are equal if their addends agree, in the same order or in reverse.
; The search uses the rules of "addends" for this. Certificates cite these.
(in-package "SCION")

(include-book "addends")

(defun addends-differ (x y)
  (and (differ-at-an-index x y) (differ-at-an-index x (revappend y nil))))



(local (defthm totals-differ
         (implies (and (not (equal (total x) (total y))) (true-listp x) (true-listp y) (equal (len x) (len y)))
                  (addends-differ x y))
         :hints (("Goal" :use (lists-differ-at-an-index (:instance lists-differ-at-an-index (y (revappend y nil)))
                               (:instance total-of-revappend (x y) (y nil)))
                  :in-theory (disable differ-at-an-index)))
         :rule-classes nil))

(defthm sum$-differs-from-sum$
  (implies (and (not (equal (sum$ f x) (sum$ h y))) (equal (len x) (len y)))
           (addends-differ (collect$ f x) (collect$ h y)))
  :hints (("Goal" :use (:instance totals-differ (x (collect$ f x)) (y (collect$ h y)))
           :in-theory (disable addends-differ)))
  :rule-classes nil)

(defthm sum$-differs-from-sum$+
  (implies (and (not (equal (sum$ f x) (sum$+ h k y))) (equal (len x) (len y)))
           (addends-differ (collect$ f x) (collect$+ h k y)))
  :hints (("Goal" :use (:instance totals-differ (x (collect$ f x)) (y (collect$+ h k y)))
           :in-theory (disable addends-differ)))
  :rule-classes nil)

(defthm sum$+-differs-from-sum$
  (implies (and (not (equal (sum$+ f g x) (sum$ h y))) (equal (len x) (len y)))
           (addends-differ (collect$+ f g x) (collect$ h y)))
  :hints (("Goal" :use (:instance totals-differ (x (collect$+ f g x)) (y (collect$ h y)))
           :in-theory (disable addends-differ)))
  :rule-classes nil)

(defthm sum$+-differs-from-sum$+
  (implies (and (not (equal (sum$+ f g x) (sum$+ h k y))) (equal (len x) (len y)))
           (addends-differ (collect$+ f g x) (collect$+ h k y)))
  :hints (("Goal" :use (:instance totals-differ (x (collect$+ f g x)) (y (collect$+ h k y)))
           :in-theory (disable addends-differ)))
  :rule-classes nil)
