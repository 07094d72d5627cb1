; The library. Every lemma in it is proved from the axioms by the tests.
(in-package "SCION")

(include-book "arithmetic")
(include-book "bits")
(include-book "lists")
(include-book "sets")
(include-book "typed-lists")
(include-book "arrays")
(include-book "targets")
(include-book "scions")
(include-book "fancy-scions")
(include-book "reindexing")
(include-book "apply")
