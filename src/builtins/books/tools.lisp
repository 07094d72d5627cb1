; Rulesets, defrule and the testing books.

;;; tools/rulesets
; Theory expressions know enable*, disable*, e/d* and the table that these macros keep.
(include-book "xdoc/top" :dir :system)
(defmacro def-ruleset (name rules) `(table ruleset-table ',name ,rules))
(defmacro set-ruleset! (name rules) `(table ruleset-table ',name ,rules))
(defmacro add-to-ruleset (name rules) `(table ruleset-table ',name (union-equal ,rules (ruleset ',name))))
(defmacro add-to-ruleset! (name rules) `(add-to-ruleset ,name ,rules))
(defmacro def-ruleset! (name rules) `(add-to-ruleset ,name ,rules))

;;; tools/mv-nth
; The prover simplifies mv-nth of a list by itself.

;;; std/util/defrule
(include-book "std/util/support" :dir :system)
(include-book "tools/rulesets" :dir :system)
(in-package "SCION")
(program)

(defconst *goal-options*
  '(:backchain-limit-rw :backtrack :bdd :by :case-split-limitations :cases :clause-processor :do-not :do-not-induct :expand
    :hands-off :in-theory :induct :no-thanks :nonlinearp :or :reorder :restrict :rw-cache-state :use))
(defconst *rule-options*
  (append '(:disable :disabled :disabledp :e/d :enable :hints :instructions :local :long :otf-flg :parents :prep-books
            :prep-lemmas :rule-classes :short)
          *goal-options*))

(defun one-or-many (rules) (if (and rules (or (atom rules) (keywordp (car rules)))) (list rules) rules))

(defun rule-event (head name parts local)
  (let* ((keys (checked-keys (or name 'acl2::rule) *rule-options* (keyed-parts parts)))
         (changes (append (and (or (keyed :enable keys) (keyed :disable keys))
                               (list (one-or-many (keyed :enable keys)) (one-or-many (keyed :disable keys))))
                          (keyed :e/d keys)))
         (settings (append (and changes `(:in-theory (acl2::e/d* ,@changes))) (keyed-among *goal-options* keys)))
         (formulas (without-strings (unkeyed-parts parts)))
         (theorem `(,(if (and name (or (keyed :disabled keys) (keyed :disabledp keys))) 'defthmd head)
                    ,@(and name (list name))
                    ,(if (equal (len formulas) 1) (car formulas) (er hard? (or name 'acl2::rule) "it needs one formula"))
                    ,@(keyed-among '(:instructions :otf-flg :rule-classes) keys)
                    :hints ,(with-goal-settings settings (keyed :hints keys))))
         (helpers (append (keyed :prep-books keys) (keyed :prep-lemmas keys)))
         (event (if helpers `(encapsulate () ,@(each-local helpers) ,theorem) theorem)))
    (if (or local (keyed :local keys)) `(local ,event) event)))

(defmacro acl2::defrule (name &rest parts) (rule-event 'defthm name parts nil))
(defmacro acl2::defruled (name &rest parts) (rule-event 'defthmd name parts nil))
(defmacro acl2::defrulel (name &rest parts) (rule-event 'defthm name parts t))
(defmacro acl2::defruledl (name &rest parts) (rule-event 'defthmd name parts t))
(defmacro acl2::rule (&rest parts) (rule-event 'thm nil parts nil))

;;; std/testing/assert-bang std/testing/must-fail std/testing/must-succeed std/testing/must-succeed-star
; These, and those of the next book, are events of scion's own.
(include-book "xdoc/top" :dir :system)

;;; std/testing/must-prove std/testing/must-not-prove
(include-book "xdoc/top" :dir :system)

;;; std/testing/assert-equal
(include-book "std/testing/assert-bang" :dir :system)
(defmacro assert-equal (one other) `(assert! (equal ,one ,other)))

;;; std/testing/assert-qmark
(include-book "xdoc/top" :dir :system)
(defmacro assert? (test form) `(prog2$ (or ,test (er hard? 'assert? "Assertion failed:~%~x0" ',test)) ,form))

;;; std/testing/must-eval-to std/testing/must-eval-to-t
(include-book "xdoc/top" :dir :system)
; The form gives an error triple. Only one that is written as (value x) can be run without state.
(defun scion::triple-value (form)
  (declare (xargs :mode :program))
  (case-match form (('value x) x) (('mv nil x 'state) x) (& `(list ,form state))))
(defmacro must-eval-to (form value &rest options)
  (declare (ignore options))
  `(assert! (equal ,(scion::triple-value form) ,value)))
(defmacro must-eval-to-t (form &rest options) `(must-eval-to ,form t ,@options))

;;; std/testing/must-fail-local std/testing/must-fail-with-error std/testing/must-fail-with-soft-error std/testing/must-fail-with-hard-error
(include-book "std/testing/must-fail" :dir :system)
(defmacro must-fail-local (&rest parts) `(local (must-fail ,@parts)))
(defmacro must-fail-with-error (&rest parts) `(must-fail ,@parts))
(defmacro must-fail-with-soft-error (&rest parts) `(must-fail ,@parts))
(defmacro must-fail-with-hard-error (&rest parts) `(must-fail ,@parts))

;;; std/testing/top std/testing/eval std/testing/assert
(include-book "std/testing/assert-equal" :dir :system)
(include-book "std/testing/assert-qmark" :dir :system)
(include-book "std/testing/must-eval-to" :dir :system)
(include-book "std/testing/must-fail-local" :dir :system)
(include-book "std/testing/must-be-redundant" :dir :system)

;;; std/testing/must-be-redundant
; It too is an event of scion's own.
(include-book "xdoc/top" :dir :system)

;;; std/util/top
(include-book "std/util/defines" :dir :system)
(include-book "std/util/deflist" :dir :system)
(include-book "std/util/defrule" :dir :system)
(leave-out "the other macros of std/util" std::defaggregate std::defalist std::defenum std::defmapappend std::defprojection
           std::defsum defconsts defmvtypes defval)

;;; ordinals/lexicographic-book ordinals/lexicographic-ordering ordinals/lexicographic-ordering-without-arithmetic
(defmacro llist (&rest measures)
  (and measures `(cons (nfix ,(car measures)) (llist ,@(cdr measures)))))
