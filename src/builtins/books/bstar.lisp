; b* and its binders. The binder (NAME args...) is the macro PATBIND-NAME, of the arguments, the forms and the rest.

;;; std/util/bstar
(include-book "xdoc/base" :dir :system)
(include-book "scion/macro-support" :dir :system)
(in-package "SCION")
(program)

(defun acl2::macro-name-for-patbind (binder) (glued (list "PATBIND-" binder) binder))

; The variable that ?X or ?!X stands for, and the declaration that it needs.
(defun acl2::decode-varname-for-patbind (pattern)
  (let ((letters (coerce (symbol-name pattern) 'list)))
    (cond ((not (and (eql (car letters) #\?) (cdr letters))) (mv pattern nil))
          ((and (eql (cadr letters) #\!) (cddr letters)) (mv (glued (list (coerce (cddr letters) 'string)) pattern) 'ignore))
          (t (mv (glued (list (coerce (cdr letters) 'string)) pattern) 'ignorable)))))

(defun binds-nothing (pattern) (or (member-eq pattern '(& - nil)) (and (consp pattern) (eq (car pattern) 'quote))))
(defun in-turn (forms) (if (cdr forms) `(progn$ ,@forms) (car forms)))

(defun one-binding (pattern forms rest)
  (cond ((eq pattern '-) `(prog2$ ,(in-turn forms) ,rest))
        ((binds-nothing pattern) rest)
        ((symbolp pattern)
         (mv-let (name excuse) (acl2::decode-varname-for-patbind pattern)
           `(let ((,name ,(in-turn forms))) ,@(and excuse `((declare (,excuse ,name)))) ,rest)))
        ((and (consp pattern) (symbolp (car pattern)))
         (list (acl2::macro-name-for-patbind (car pattern)) (cdr pattern) forms rest))
        (t (er hard? 'acl2::b* "~x0 is neither a variable nor a binder" pattern))))

(defun all-bindings (bindings body)
  (cond ((null bindings) body)
        ((and (consp bindings) (consp (car bindings)) (true-listp (car bindings))
              (or (cdar bindings) (consp (caar bindings))))
         (one-binding (caar bindings) (cdar bindings) (all-bindings (cdr bindings) body)))
        (t (er hard? 'acl2::b* "~x0 is not a binding of the form (pattern form)" (if (consp bindings) (car bindings) bindings)))))

(defmacro acl2::b* (bindings form &rest more) (all-bindings bindings (in-turn (cons form more))))
(defmacro acl2::patbind (pattern forms rest) (one-binding pattern forms rest))

(defmacro acl2::def-b*-binder (name &key parents short long decls body)
  (declare (ignore parents short long))
  `(defmacro ,(acl2::macro-name-for-patbind name) (acl2::args acl2::forms acl2::rest-expr)
     (declare (ignorable acl2::args acl2::forms acl2::rest-expr))
     ,@decls
     ,body))
(defmacro acl2::destructure-guard (binder args forms count)
  (declare (ignore binder))
  `(and (true-listp ,args) ,@(and count `((equal (len ,args) ,count))) (consp ,forms) (null (cdr ,forms))))

; Taking a value apart

; A variable that no pattern within this one has, as it is spelt by all of it.
(defun atoms-of-pattern (pattern rest)
  (cond ((consp pattern) (cons "(" (atoms-of-pattern (car pattern) (atoms-of-pattern (cdr pattern) rest))))
        ((symbolp pattern) (list* pattern " " rest))
        (t rest)))
(defun holder-for (pattern) (glued (atoms-of-pattern pattern nil) 'holder-for))

; Binds each pattern to its part, which is a form in the variable WHOLE.
(defun taken-apart (patterns parts forms rest)
  (let ((holder (holder-for (cons 'parts patterns))))
    `(let ((,holder ,(in-turn forms)))
       (declare (ignorable ,holder))
       ,(all-bindings (pairlis$ patterns (pairlis$ (subst holder 'whole parts) nil)) rest))))
(defun elements-of (patterns list tail)
  (cond ((atom patterns) nil)
        ((and tail (atom (cdr patterns))) (list list))
        (t (cons `(car ,list) (elements-of (cdr patterns) `(cdr ,list) tail)))))
(defun nths-of (patterns at tail)
  (and (consp patterns)
       (cons (list (if (and tail (atom (cdr patterns))) 'nthcdr 'nth) at 'whole) (nths-of (cdr patterns) (+ 1 at) tail))))
(defun heads-of (items) (and (consp items) (cons (if (consp (car items)) (caar items) (car items)) (heads-of (cdr items)))))
(defun plain-name (pattern)
  (mv-let (name excuse) (acl2::decode-varname-for-patbind pattern) (declare (ignore excuse)) name))
(defun lookups-of (items)
  (and (consp items)
       (cons `(cdr (assoc ,(if (consp (car items)) (cadar items) `',(plain-name (car items))) whole)) (lookups-of (cdr items)))))
(defun fields-of (record items)
  (and (consp items)
       (cons `(access ,record whole
                      ,(if (consp (car items)) (cadar items) (intern (symbol-name (plain-name (car items))) "KEYWORD")))
             (fields-of record (cdr items)))))
(defun paths-of (functions) (and (consp functions) (cons (list (car functions) 'whole) (paths-of (cdr functions)))))

(defmacro acl2::patbind-cons (args forms rest)
  (declare (xargs :guard (equal (len args) 2)))
  (taken-apart args '((car whole) (cdr whole)) forms rest))
(defmacro acl2::patbind-list (args forms rest) (taken-apart args (elements-of args 'whole nil) forms rest))
(defmacro acl2::patbind-list* (args forms rest) (taken-apart args (elements-of args 'whole t) forms rest))
(defmacro acl2::patbind-nths (args forms rest) (taken-apart args (nths-of args 0 nil) forms rest))
(defmacro acl2::patbind-nths* (args forms rest) (taken-apart args (nths-of args 0 t) forms rest))
(defmacro acl2::patbind-assocs (args forms rest) (taken-apart (heads-of args) (lookups-of args) forms rest))
(defmacro acl2::patbind-access (args forms rest)
  (taken-apart (heads-of (cdr args)) (fields-of (car args) (cdr args)) forms rest))
(defmacro acl2::def-patbind-macro (name destructors &rest documentation)
  (declare (ignore documentation))
  `(defmacro ,(acl2::macro-name-for-patbind name) (args forms rest)
     (declare (xargs :guard (equal (len args) ,(len destructors))))
     (taken-apart args ',(paths-of destructors) forms rest)))

; Multiple values

; The variables of an mv-let, its declarations, and the bindings of the patterns that are no variables.
(defun values-bound (patterns at whole)
  (if (atom patterns)
      (mv nil nil nil)
    (mv-let (names excuses inner) (values-bound (cdr patterns) (+ 1 at) whole)
      (let ((pattern (car patterns)) (holder (glued (list at whole) whole)))
        (cond ((binds-nothing pattern) (mv (cons holder names) (cons `(ignore ,holder) excuses) inner))
              ((symbolp pattern)
               (mv-let (name excuse) (acl2::decode-varname-for-patbind pattern)
                 (mv (cons name names) (if excuse (cons (list excuse name) excuses) excuses) inner)))
              (t (mv (cons holder names) (cons `(ignorable ,holder) excuses) (cons (list pattern holder) inner))))))))
(defmacro acl2::patbind-mv (args forms rest)
  (mv-let (names excuses inner) (values-bound args 0 (holder-for (cons 'mv args)))
    `(mv-let ,names ,(in-turn forms) (declare ,@excuses) ,(all-bindings inner rest))))
(defmacro acl2::patbind-cmp (args forms rest)
  `(mv-let (context result) ,(in-turn forms)
     (if context (mv context result) ,(one-binding (car args) '(result) rest))))
(defmacro acl2::patbind-er (args forms rest)
  `(er-let* ((result ,(in-turn forms))) ,(one-binding (car args) '(result) rest)))

; Control

(defmacro acl2::patbind-when (args forms rest) `(if ,(conjoined args) ,(in-turn forms) ,rest))
(defmacro acl2::patbind-if (args forms rest) `(if ,(conjoined args) ,(in-turn forms) ,rest))
(defmacro acl2::patbind-unless (args forms rest) `(if ,(conjoined args) ,rest ,(in-turn forms)))
(defmacro acl2::patbind-run-when (args forms rest) `(prog2$ (and ,@args ,(in-turn forms)) ,rest))
(defmacro acl2::patbind-run-if (args forms rest) `(prog2$ (and ,@args ,(in-turn forms)) ,rest))
(defmacro acl2::patbind-run-unless (args forms rest) `(prog2$ (or ,@args ,(in-turn forms)) ,rest))
(defmacro acl2::patbind-unless-casematch (args forms rest)
  `(case-match ,(car args) (,(cadr args) ,@(cddr args) ,rest) (& ,(in-turn forms))))

; Declarations and local functions

(defmacro acl2::patbind-the (args forms rest)
  (declare (xargs :guard (equal (len args) 2)))
  (let ((type (car args)) (pattern (cadr args)))
    (if (or (consp pattern) (binds-nothing pattern))
        (one-binding pattern `((the ,type ,(in-turn forms))) rest)
      (mv-let (name excuse) (acl2::decode-varname-for-patbind pattern)
        `(let ((,name ,(in-turn forms))) (declare (type ,type ,name) ,@(and excuse `((ignorable ,name)))) ,rest)))))
(defun declarations-among (forms)
  (and (cdr forms) (consp (car forms)) (eq (caar forms) 'declare) (cons (car forms) (declarations-among (cdr forms)))))
(defmacro acl2::patbind-fun (args forms rest)
  (let ((declarations (declarations-among forms)))
    `(flet ((,(caar args) ,(cdar args) ,@declarations ,(in-turn (nthcdr (len declarations) forms)))) ,rest)))

(leave-out "state and stobjs" acl2::patbind-state-global acl2::patbind-local-stobjs)
(leave-out "def-b*-decomp" acl2::def-b*-decomp)
