% What domains.pl needs of SWI-Prolog's clpfd.

:- use_module(library(clpfd)).

within(Variables, Least, Greatest) :- Variables ins Least..Greatest.
differ(Variables) :- all_different(Variables).
in_order(Variables) :- label(Variables).
first_fail(Variables) :- labeling([ff], Variables).
