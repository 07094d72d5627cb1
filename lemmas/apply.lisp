; APPLY$ and EV$ on function objects and terms that are built from variable parts.
; The prover itself applies those that are constants.
(in-package "SCION")

(defthm apply$-of-a-built-lambda
  (implies (syntaxp (not (and (quotep head) (quotep rest))))
           (equal (apply$ (cons head rest) args)
                  (ev$ (lambda-object-body (cons head rest)) (pairlis$ (car rest) args))))
  :hints (("Goal" :expand ((apply$ (cons head rest) args) (apply$-lambda (cons head rest) args)))))

(defthm apply$-lambda-evaluates-the-body
  (equal (apply$-lambda fn args) (ev$ (lambda-object-body fn) (pairlis$ (lambda-object-formals fn) args)))
  :hints (("Goal" :expand ((apply$-lambda fn args)))))

(defthm ev$-of-a-variable
  (implies (symbolp x) (equal (ev$ x a) (cdr (assoc-equal x a))))
  :hints (("Goal" :expand ((ev$ x a) (tamep x)))))

(defthm ev$-of-a-call
  (implies (tamep (cons f args))
           (equal (ev$ (cons f args) a)
                  (cond ((equal f 'quote) (car args))
                        ((equal f 'if) (if (ev$ (car args) a) (ev$ (cadr args) a) (ev$ (caddr args) a)))
                        ((or (equal f 'apply$) (equal f 'ev$)) (apply$ f (list (cadar args) (ev$ (cadr args) a))))
                        (t (apply$ f (ev$-list args a))))))
  :hints (("Goal" :expand ((ev$ (cons f args) a)) :in-theory (disable tamep))))

(defthm ev$-list-of-a-list
  (and (equal (ev$-list nil a) nil)
       (equal (ev$-list (cons x rest) a) (cons (ev$ x a) (ev$-list rest a))))
  :hints (("Goal" :expand ((ev$-list nil a) (ev$-list (cons x rest) a)))))
