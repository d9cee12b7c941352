(** No theorem is about an empty set of runs: each rule permits some survivors, so some way to break ties obeys it. *)

From Coq Require Import Lqa.
From Pareto Require Export Crowding Runs.

Definition has_outcomes (settle : rule) : Prop := forall f places layer, exists kept, In kept (settle f places layer).

Lemma some_in_flat_map {A B} (g : A -> list B) l :
  (exists a, In a l) -> (forall a, exists b, In b (g a)) -> exists b, In b (flat_map g l).
Proof. intros [a ?] each. destruct (each a) as [b ?]. exists b. apply in_flat_map. eauto. Qed.

Lemma some_in_map {A B} (g : A -> B) l : (exists a, In a l) -> exists b, In b (map g l).
Proof. intros [a ?]. eauto using in_map. Qed.

Lemma some_order_by {A} (value : A -> Q) l : exists order, In order (sortings (fun a b => value a <=? value b)%Q l).
Proof. apply some_sorting; intros *; as_statements; Lqa.lra. Qed.

Lemma some_highest places scored : exists kept, In kept (highest places scored).
Proof.
  apply some_in_map, some_sorting; intros *; rewrite ?negb_true_iff, ?negb_false_iff;
    [apply less_is_strict|apply not_less_trans].
Qed.

Theorem once_has_outcomes score : has_outcomes (scored_once score).
Proof.
  intros f places layer. apply some_in_flat_map; [apply (some_order_by (fun x => fst (f x)))|intros;
    apply some_highest].
Qed.

Theorem again_has_outcomes score : has_outcomes (scored_again score).
Proof.
  intros f places layer. unfold scored_again. generalize (length layer - places). intros times. revert layer.
  induction times; intros layer; simpl; [eauto|]. apply some_in_flat_map; [apply once_has_outcomes|auto].
Qed.

Theorem crowding_has_outcomes : has_outcomes by_crowding.
Proof.
  assert (forall value scored, exists result, In result (add_objective value scored)).
  { intros. apply some_in_map, (some_order_by (fun a : measured => value (fst a))). }
  intros f places layer. apply some_in_flat_map; [now apply some_in_flat_map|intros; apply some_highest].
Qed.

Theorem some_survivors_are_permitted settle f mu pool : has_outcomes settle ->
  permitted settle f mu pool (hd [] (outcomes settle f mu pool)).
Proof.
  intros some. assert (exists kept, In kept (outcomes settle f mu pool)) as [kept listed].
  { unfold outcomes. generalize (length pool). intros rounds. revert mu pool.
    induction rounds; intros places pool; simpl; [eauto|]. destruct (_ <=? _); auto using some_in_map. }
  unfold permitted. destruct (outcomes settle f mu pool) as [|first others]; [easy|]. exists first. simpl. auto.
Qed.

Theorem ties_can_be_broken n settle f mu : has_outcomes settle -> exists ties, obeys n settle f mu ties.
Proof.
  intros some. exists (fun pool => certainly (hd [] (outcomes settle f mu pool))). intros pool _.
  split; [apply certainly_is_distribution|]. intros survivors ->%possible_certainly.
  now apply some_survivors_are_permitted.
Qed.
