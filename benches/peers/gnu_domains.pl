% What domains.pl needs of GNU Prolog's solver.

within(Variables, Least, Greatest) :- fd_domain(Variables, Least, Greatest).
differ(Variables) :- fd_all_different(Variables).
in_order(Variables) :- fd_labeling(Variables).
first_fail(Variables) :- fd_labeling(Variables, [variable_method(first_fail)]).
