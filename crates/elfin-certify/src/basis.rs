//! What the rules know of a development: its final signature, and its blocks.
//!
//! The constructors and subordination are read off the whole signature. So it does not matter
//! where a directive stood, or whether freezing kept later declarations from changing its meaning.

use std::sync::atomic::{AtomicU64, Ordering};

use elfin_kernel::{Arena, ConstId, Conversion, Fuel, Head, Shape, Signature, Sort, Term, Typing};

use crate::constructors::Constructors;
use crate::refusal::{Refusal, Verdict, require};
use crate::subordination::{Rank, Subordination, edges};

/// `%block b : some {X₁:A₁} … block {x₁:B₁} ….`
#[derive(Clone, Debug)]
pub struct Block<'a> {
    /// The name `b`.
    pub id: ConstId,
    pub(crate) types: Vec<Term<'a>>,
    /// How many of its types stand after `some`. The others are the types of its *parameters*.
    pub some: usize,
    /// The family that each of `types` ends in.
    families: Vec<ConstId>,
}

/// The signature and the blocks that statements are about.
pub struct Basis<'a> {
    /// Tells one basis from another, so that what was proved of one is not believed of the other.
    pub(crate) brand: u64,
    pub(crate) signature: &'a Signature<'a>,
    /// In the order of their names.
    blocks: Vec<Block<'a>>,
    subordination: Subordination,
    /// By the number of a constant: for a family, its place in `constructors`.
    places: Vec<u32>,
    constructors: Vec<Constructors<'a>>,
    /// The families whose objects a constraint domain gives.
    interpreted: Vec<ConstId>,
}

/// What a [`Basis`] takes from the signature alone. It can be made while the blocks are being read.
pub struct Survey<'a> {
    signature: &'a Signature<'a>,
    /// The families that have no definition.
    families: Vec<ConstId>,
    /// By the number of a family: those directly below it.
    below: Vec<Vec<ConstId>>,
    /// By the number of a family: the last that it was put below, which spares most repeated edges.
    last_upper: Vec<Option<ConstId>>,
    places: Vec<u32>,
    constructors: Vec<Constructors<'a>>,
}

impl<'a> From<&'a Signature<'a>> for Survey<'a> {
    fn from(signature: &'a Signature<'a>) -> Self {
        let count = signature.iter().last().map_or(0, |(id, _)| id.index() + 1);
        let (below, last_upper, places) =
            (vec![Vec::new(); count], vec![None; count], vec![0; count]);
        let (families, constructors) = Default::default();
        let mut this = Self { signature, families, below, last_upper, places, constructors };
        for (id, constant) in signature.iter() {
            let (mut classifier, family) = (constant.classifier, constant.family);
            match (constant.sort, constant.definition) {
                (Sort::Family, None) => {
                    this.places[id.index()] = this.families.len() as u32;
                    this.families.push(id);
                    this.constructors.push(Constructors::default());
                }
                (Sort::Family, Some(definition)) => classifier = definition,
                (Sort::Object, None) => {
                    let place = this.places[family.index()] as usize;
                    this.constructors[place].add(signature, id, classifier);
                }
                (Sort::Object, Some(_)) => {}
            }
            this.add_edges(classifier, family);
        }
        this
    }
}

impl<'a> Survey<'a> {
    fn add_edges(&mut self, classifier: Term<'a>, family: ConstId) {
        edges(self.signature, classifier, Some(family), |lower, upper| {
            if self.last_upper[lower.index()].replace(upper) != Some(upper) {
                self.below[upper.index()].push(lower);
            }
        });
    }
}

impl<'a> Basis<'a> {
    /// Reads the signature. A block that the kernel refuses is left out, and so is a second block
    /// of one name. Each block is checked on new `fuel`. Subordination also gets `pairs` of a lower
    /// and an upper family, as `%subord` declares them: the rules are sound for any larger relation.
    pub fn new(
        signature: impl Into<Survey<'a>>,
        blocks: impl IntoIterator<Item = Block<'a>>,
        pairs: &[(ConstId, ConstId)],
        scratch: Arena<'_>,
        fuel: impl Fn() -> Fuel,
    ) -> Self {
        let mut survey = signature.into();
        let signature = survey.signature;
        let mut blocks: Vec<_> = blocks.into_iter().collect();
        blocks.retain_mut(|block| block.check(signature, scratch, &fuel()).is_ok());
        blocks.sort_by_key(|block| block.id);
        blocks.dedup_by_key(|block| block.id);
        for block in &blocks {
            let types = block.types.iter().zip(&block.families);
            types.for_each(|(&classifier, &family)| survey.add_edges(classifier, family));
        }
        let Survey { mut families, mut below, places, constructors, .. } = survey;
        for (lower, upper) in pairs {
            if families.binary_search(lower).and(families.binary_search(upper)).is_ok() {
                below[upper.index()].push(*lower);
            }
        }
        let subordination = Subordination::new(&families, &below);
        families.retain(|&family| {
            signature.theory().is_some_and(|theory| theory.is_interpreted(family))
        });
        let interpreted = families;
        static BRANDS: AtomicU64 = AtomicU64::new(0);
        let brand = BRANDS.fetch_add(1, Ordering::Relaxed);
        Self { brand, signature, blocks, subordination, places, constructors, interpreted }
    }

    /// The block of this name.
    pub fn block(&self, id: ConstId) -> Verdict<&Block<'a>> {
        let place = self.blocks.binary_search_by_key(&id, |block| block.id);
        place.map(|place| &self.blocks[place]).or(Err(Refusal::Statement))
    }

    /// The kind of `family`, which must be a family without a definition.
    pub fn kind(&self, family: ConstId) -> Verdict<Term<'a>> {
        let is_family = |it: &&elfin_kernel::Constant| it.sort == Sort::Family;
        let constant = self.signature.get(family).filter(is_family);
        let undefined = constant.filter(|it| it.definition.is_none());
        undefined.map(|it| it.classifier).ok_or(Refusal::Statement)
    }

    pub(crate) fn constructors(&self, family: ConstId) -> &Constructors<'a> {
        &self.constructors[self.places[family.index()] as usize]
    }

    /// Whether a term of the type `classifier` may occur within a term of `family`. No
    /// substitution changes the family that a type ends in, so the type needs none.
    #[inline]
    pub fn is_relevant(&self, classifier: Term<'_>, family: ConstId) -> bool {
        let lower = self.signature.target_family(classifier);
        lower.is_none_or(|lower| self.subordination.is_below(lower, family))
    }

    /// The positions and families of the parameters of `block` that are subordinate to `family`.
    pub fn parameters<'b>(
        &'b self,
        block: &'b Block<'_>,
        family: ConstId,
    ) -> impl Iterator<Item = (usize, ConstId)> + 'b {
        let parameters = block.families.iter().copied().enumerate().skip(block.some);
        parameters.filter(move |&(_, lower)| self.is_below(lower, family))
    }

    /// `lower ≤ upper`
    #[inline]
    pub(crate) fn is_below(&self, lower: ConstId, upper: ConstId) -> bool {
        self.subordination.is_below(lower, upper)
    }

    /// The rank of the family that a type ends in.
    pub fn rank(&self, classifier: Term<'_>) -> Option<Rank> {
        Some(self.rank_of(self.signature.target_family(classifier)?))
    }

    /// The rank of a family that has no definition.
    pub fn rank_of(&self, family: ConstId) -> Rank {
        self.subordination.rank(family)
    }

    /// Whether a head of this type lets no family occur within another that could not already.
    pub(crate) fn respects_subordination(&self, classifier: Term<'a>) -> bool {
        let (mut respects, family) = (true, self.signature.target_family(classifier));
        edges(self.signature, classifier, family, |lower, upper| {
            respects &= self.subordination.is_below(lower, upper);
        });
        respects
    }

    /// Whether an object of a constraint domain may occur within a term of `family`.
    pub fn involves_domain(&self, family: ConstId) -> bool {
        self.interpreted.iter().any(|&lower| self.subordination.is_below(lower, family))
    }

    /// The domains of a type or kind, with its defined families unfolded. Nothing is substituted,
    /// so only their own domains and families mean anything.
    pub fn domains(&self, mut rest: Term<'a>) -> impl Iterator<Item = Term<'a>> + use<'a> {
        let signature = self.signature;
        std::iter::from_fn(move || {
            loop {
                match rest.shape() {
                    Shape::Pi(_, domain, body) => {
                        rest = body;
                        return Some(domain);
                    }
                    Shape::Lam(_, body) => rest = body,
                    Shape::Root(Head::Const(id), _) => rest = signature.get(id)?.definition?,
                    Shape::Root(..) | Shape::Type => return None,
                }
            }
        })
    }
}

impl<'a> Block<'a> {
    /// A block for [`Basis::new`] to check.
    pub fn new(id: ConstId, types: Vec<Term<'a>>, some: usize) -> Self {
        Self { id, types, some, families: Vec::new() }
    }

    /// `A₁ … B₁ …`, each with those before it as its loose indices.
    pub fn types(&self) -> &[Term<'a>] {
        &self.types
    }

    /// `⊢ X₁:A₁, …, x₁:B₁, … ctx`. It notes their families.
    fn check(&mut self, signature: &Signature<'a>, scratch: Arena<'_>, fuel: &Fuel) -> Verdict {
        let mut typing = Typing::new(Conversion::new(signature, scratch, fuel));
        self.families.clear();
        for &classifier in &self.types {
            typing.check(classifier, Term::TYPE.into())?;
            typing.bind(classifier.under(typing.env()));
            self.families.push(signature.target_family(classifier).ok_or(Refusal::Statement)?);
        }
        fuel.check().map_err(elfin_kernel::Refusal::Limit)?;
        require(self.some <= self.types.len(), Refusal::Statement)
    }
}
