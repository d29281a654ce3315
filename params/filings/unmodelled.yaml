# Filings that are known to exist and that the model does not follow. Each model document lists its division's.
# `event` says what happened on `date`. `content` is how much of the change is known.

gsd:
  - filing: SR-FICC-2021-007
    date: 2021-10-01
    event: Approved
    content: Unknown
    subject: The treatment of Treasuries within a year of maturity before this filing. The later one is applied throughout.
  - filing: SR-FICC-2024-001
    date: 2024-01-30
    event: SEC release
    content: Unknown
    subject: An amendment to the confidential model document, which SR-FICC-2026-002 cites.
  - filing: SR-FICC-2025-008
    date: 2025-04-15
    event: Filed
    content: Unknown
    subject: The collection of intraday margin.
  - filing: SR-FICC-2025-017
    date: 2025-09-10
    event: Approved
    content: Unknown
    subject: A new definition of the Backtesting Charge. The earlier one is applied throughout.
  - filing: SR-FICC-2025-018
    date: 2025-09-29
    event: SEC release
    content: Unknown
    subject: A haircut for the basis between mortgage pools and TBAs.
  - filing: SR-FICC-2025-019
    date: 2025-12-12
    event: Approved
    content: Second-hand
    subject: >-
      Collateral-in-Lieu: a lien on the lender's collateral replaces most margin on Sponsored GC trades. The model
      margins such trades in full.
  - filing: SR-FICC-2026-003
    date: 2026-01-29
    event: Filed
    content: Read
    subject: >-
      The "higher of" rule only for the largest customers. Its approval has not been seen, so the replica treats it
      as a proposal.

mbsd:
  - filing: SR-FICC-2025-008
    date: 2025-04-15
    event: Filed
    content: Unknown
    subject: The collection of intraday margin.

nscc:
  - filing: SR-NSCC-2026-008
    date: 2026-05-26
    event: Filed
    content: Unknown
    subject: A change for exchange-traded products.
