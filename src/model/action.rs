//! What happens to a share.

use std::fmt;

use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Isin, Money};

/// One part of what happens to a share. A term that is not yet announced is `None`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant explains its terms")]
pub enum Action {
    /// `amount` for each share held, beyond the ordinary dividend.
    #[non_exhaustive]
    SpecialDividend { amount: Option<Money> },
    /// `amount` for each share held.
    #[non_exhaustive]
    OrdinaryDividend { amount: Option<Money> },
    /// `amount` for each share held before, through redemption shares or a capital repayment.
    #[non_exhaustive]
    Redemption { amount: Option<Money> },
    /// `held` shares are replaced by `new` ordinary shares; redemption shares are not counted.
    #[non_exhaustive]
    Split { new: Option<Decimal>, held: Option<Decimal> },
    /// `held` shares are replaced by fewer, `new`.
    #[non_exhaustive]
    ReverseSplit { new: Option<Decimal>, held: Option<Decimal> },
    /// `new` additional shares for `held`, free.
    #[non_exhaustive]
    BonusIssue { new: Option<Decimal>, held: Option<Decimal> },
    /// `new` additional shares for `held`, at `amount` each; `security` where they are of another class.
    #[non_exhaustive]
    RightsIssue {
        new: Option<Decimal>,
        held: Option<Decimal>,
        amount: Option<Money>,
        security: Option<Security>,
    },
    /// `new` shares of another company or class for `held`.
    #[non_exhaustive]
    Distribution { new: Option<Decimal>, held: Option<Decimal>, security: Option<Security> },
    /// `held` shares are exchanged for `new` of `security`, with `amount` in cash for each share where the offer is mixed.
    #[non_exhaustive]
    Merger { new: Option<Decimal>, held: Option<Decimal>, security: Option<Security>, amount: Option<Money> },
    /// A bid of `amount` for each share.
    #[non_exhaustive]
    CashOffer { amount: Option<Money> },
    /// A change of ticker, ISIN or underlying, and nothing else.
    #[non_exhaustive]
    ContractChange {},
}

/// A share other than the underlying.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Security {
    /// Its name as printed.
    pub name: Option<String>,
    /// Its ISIN.
    pub isin: Option<Isin>,
}

type ShareTerms<'a> = (&'a mut Option<Decimal>, &'a mut Option<Decimal>);

impl Action {
    /// The action's `type` in JSON.
    pub fn type_name(&self) -> &'static str {
        match self {
            Self::SpecialDividend { .. } => "special_dividend",
            Self::OrdinaryDividend { .. } => "ordinary_dividend",
            Self::Redemption { .. } => "redemption",
            Self::Split { .. } => "split",
            Self::ReverseSplit { .. } => "reverse_split",
            Self::BonusIssue { .. } => "bonus_issue",
            Self::RightsIssue { .. } => "rights_issue",
            Self::Distribution { .. } => "distribution",
            Self::Merger { .. } => "merger",
            Self::CashOffer { .. } => "cash_offer",
            Self::ContractChange {} => "contract_change",
        }
    }

    /// A letter for its sort. The venues do not agree on what to call cash beyond the ordinary
    /// dividend, and an offer may change between cash and shares. Books store these letters.
    pub(crate) fn sort(&self) -> char {
        match self {
            Self::SpecialDividend { .. } | Self::Redemption { .. } => 'd',
            Self::OrdinaryDividend { .. } => 'o',
            Self::Split { .. } => 's',
            Self::ReverseSplit { .. } => 'r',
            Self::BonusIssue { .. } => 'b',
            Self::RightsIssue { .. } => 'i',
            Self::Distribution { .. } => 'x',
            Self::Merger { .. } | Self::CashOffer { .. } => 'm',
            Self::ContractChange {} => 'c',
        }
    }

    /// The cash term, where the action has one and it is known.
    pub fn amount(&self) -> Option<Money> {
        match self {
            Self::SpecialDividend { amount }
            | Self::OrdinaryDividend { amount }
            | Self::Redemption { amount }
            | Self::RightsIssue { amount, .. }
            | Self::Merger { amount, .. }
            | Self::CashOffer { amount } => *amount,
            _ => None,
        }
    }

    /// The share terms as `(new, held)`, where the action has them and they are known.
    pub fn shares(&self) -> Option<(Decimal, Decimal)> {
        match self {
            Self::Split { new, held }
            | Self::ReverseSplit { new, held }
            | Self::BonusIssue { new, held }
            | Self::RightsIssue { new, held, .. }
            | Self::Distribution { new, held, .. }
            | Self::Merger { new, held, .. } => new.zip(*held),
            _ => None,
        }
    }

    /// Whether the price of a share can be higher afterwards, so that the ratio can be above one.
    pub(crate) fn may_raise_price(&self) -> bool {
        matches!(self, Self::ReverseSplit { .. } | Self::Merger { .. })
    }

    /// Whether every term is known. A merger needs no cash.
    pub(crate) fn has_all_terms(&self) -> bool {
        match self {
            Self::SpecialDividend { .. }
            | Self::OrdinaryDividend { .. }
            | Self::Redemption { .. }
            | Self::CashOffer { .. } => self.amount().is_some(),
            Self::RightsIssue { .. } => self.amount().is_some() && self.shares().is_some(),
            Self::ContractChange {} => true,
            _ => self.shares().is_some(),
        }
    }

    /// Whether a term that both give differs. Amounts in two currencies cannot be compared.
    #[cfg(feature = "ledger")]
    pub(crate) fn contradicts(&self, other: &Self) -> bool {
        let amounts = self
            .amount()
            .zip(other.amount())
            .is_some_and(|(a, b)| a.currency == b.currency && a.value != b.value);
        amounts
            || self
                .shares()
                .zip(other.shares())
                .is_some_and(|(a, b)| a.0.checked_mul(b.1) != b.0.checked_mul(a.1))
    }

    /// The places for `(new, held)` and for the amount, where the action has them.
    pub(crate) fn terms_mut(&mut self) -> (Option<ShareTerms<'_>>, Option<&mut Option<Money>>) {
        match self {
            Self::SpecialDividend { amount }
            | Self::OrdinaryDividend { amount }
            | Self::Redemption { amount }
            | Self::CashOffer { amount } => (None, Some(amount)),
            Self::Split { new, held }
            | Self::ReverseSplit { new, held }
            | Self::BonusIssue { new, held }
            | Self::Distribution { new, held, .. } => (Some((new, held)), None),
            Self::RightsIssue { new, held, amount, .. } | Self::Merger { new, held, amount, .. } => {
                (Some((new, held)), Some(amount))
            }
            Self::ContractChange {} => (None, None),
        }
    }

    /// The other share involved, where there is one.
    pub fn security(&self) -> Option<&Security> {
        match self {
            Self::RightsIssue { security, .. }
            | Self::Distribution { security, .. }
            | Self::Merger { security, .. } => security.as_ref(),
            _ => None,
        }
    }
}

/// A short phrase for a person, such as `rights issue 2 for 5, SEK 27.50`.
impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.type_name().replace('_', " "))?;
        if let Some(name) = self.security().and_then(|security| security.name.as_ref()) {
            write!(f, " ({name})")?;
        }
        match (self.shares(), self.amount()) {
            (Some((new, held)), Some(amount)) => write!(f, " {new} for {held}, {amount}"),
            (Some((new, held)), None) => write!(f, " {new} for {held}"),
            (None, Some(amount)) => write!(f, " {amount}"),
            (None, None) if matches!(self, Self::ContractChange {}) => Ok(()),
            (None, None) => f.write_str(", terms not given"),
        }
    }
}
